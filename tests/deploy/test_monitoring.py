"""The metrics, rules and dashboard, against the real Prometheus and Alertmanager."""

import json
import re

import numpy as np
import pytest
import yaml
from prometheus_client.parser import text_string_to_metric_families

from seiswatch_detectors.etas import simulate
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.times import format_time, parse_time
from tests.support.alertmanager import Alertmanager
from tests.support.daemon import Daemon, eventually
from tests.support.prometheus import DEPLOY, Prometheus, run_tool
from tests.support.receiver import Receiver

MANUAL = (DEPLOY.parent / "docs/operations.md").read_text()
METRICS = (DEPLOY.parent / "docs/reference/metrics.md").read_text()
DASHBOARD = json.loads((DEPLOY / "grafana/dashboards/seiswatch.json").read_text())
TARGETS = [target for panel in DASHBOARD["panels"] for target in panel.get("targets", ())]
RULES = yaml.safe_load((DEPLOY / "prometheus/rules.yml").read_text())["groups"][0]["rules"]


def scrape(daemon):
    return daemon.client.get(f"{daemon.url}/metrics").raise_for_status().text


def families(daemon):
    """By the name that a query uses; the parser drops a counter's suffix."""
    parsed = text_string_to_metric_families(scrape(daemon))
    return {family.name + "_total" * (family.type == "counter"): family for family in parsed}


def test_promtool_accepts_the_config_and_passes_the_rule_tests():
    assert f"{len(RULES)} rules found" in run_tool("promtool", "check", "config", DEPLOY / "prometheus/prometheus.yml")
    run_tool("promtool", "test", "rules", DEPLOY / "prometheus/rules.test.yml")


def test_every_rule_is_tested_firing_and_quiet_and_has_advice():
    tests = yaml.safe_load((DEPLOY / "prometheus/rules.test.yml").read_text())["tests"]
    cases = {(case["alertname"], "exp_alerts" in case) for test in tests for case in test["alert_rule_test"]}
    assert cases == {(rule["alert"], firing) for rule in RULES for firing in (True, False)}
    assert re.findall(r"^\| `(Seiswatch\w+)` \| (\w+) \|", MANUAL, re.MULTILINE) == [
        (rule["alert"], rule["labels"]["severity"]) for rule in RULES
    ]


@pytest.mark.parametrize(("name", "receiver"), [("SeismicIndicator", "seismologists"), ("SeiswatchDown", "operators")])
def test_alertmanager_routes_earthquakes_apart_from_faults(name, receiver):
    config = DEPLOY / "alertmanager/alertmanager.yml"
    routed = run_tool("amtool", "config", "routes", "test", f"--config.file={config}", f"alertname={name}")
    assert routed.split()[-1] == receiver


def check_the_manual_and_the_queries_name_what_is_served(served):
    rows = re.findall(r"^\| `(seiswatch_\w+)` \|([^|]*)\|", METRICS, re.MULTILINE)
    documented = {name: set(re.findall(r"`(\w+)`", labels)) for name, labels in rows}
    assert documented.keys() == {name for name in served if not name.startswith("process_")}
    for name, labels in documented.items():
        assert all(sample.labels.keys() - {"le"} == labels for sample in served[name].samples), name
    queries = " ".join(each["expr"] for each in [*RULES, *TARGETS]).replace("_bucket", "")
    assert set(re.findall(r"(?:seiswatch|process)_\w+", queries)) <= served.keys()


def cause_a_delivery_in_sight_of(prometheus, demo):
    """A rate needs a rise between two scrapes, and the demo's own first messages may all go before the first."""
    eventually(lambda: prometheus.query("seiswatch_delivery_delay_seconds_count"))
    [latest] = eventually(lambda: demo.get("events", limit=1)["items"])
    far_from_the_swarm = {"latitude": 35.0, "longitude": -119.5, "depth_km": 8}
    demo.post_events([{"id": "second-incident", "time": latest["time"], "magnitude": 6.2} | far_from_the_swarm])


def test_the_demo_serves_the_documented_metrics_and_fills_every_panel(tmp_path):
    with Daemon(tmp_path, command=["demo", "--port", "0"]) as demo, Prometheus(tmp_path, demo) as prometheus:
        variables = {"$instance": prometheus.instance, "$region": ".*", "$__rate_interval": "1m"}

        def query(expression):
            return prometheus.query(re.sub(r"\$\w+", lambda found: variables[found[0]], expression))

        cause_a_delivery_in_sight_of(prometheus, demo)
        waiting = list(TARGETS)

        def all_have_data():
            while waiting and (series := query(waiting[0]["expr"])):
                target = waiting.pop(0)
                assert set(re.findall(r"{{(\w+)}}", target.get("legendFormat", ""))) <= series[0].keys(), target
            return not waiting

        eventually(all_have_data, 200, lambda: f"no data from {waiting[0]['expr']}")
        for variable in DASHBOARD["templating"]["list"]:
            if variable["type"] == "query":
                selector, label = re.fullmatch(r"label_values\((.*), (\w+)\)", variable["query"]).groups()
                eventually(lambda selector=selector, label=label: any(label in each for each in query(selector)))

        assert [rule["health"] for rule in prometheus.get("rules")["groups"][0]["rules"]] == ["ok"] * len(RULES)
        assert prometheus.query('ALERTS{alertstate="firing"}') == []
        run_tool("promtool", "check", "metrics", input=scrape(demo))
        check_the_manual_and_the_queries_name_what_is_served(families(demo))


def test_a_refused_reload_reaches_alertmanager_and_resolves(tmp_path):
    with (
        Receiver() as pager,
        Alertmanager(tmp_path, pager.url) as alertmanager,
        Daemon(tmp_path) as daemon,
        Prometheus(tmp_path, daemon, alertmanager) as prometheus,
    ):

        def paged(status):
            return [page["commonLabels"] for page in pager.alerts if page["status"] == status]

        daemon.write_config({"regoins": []})
        daemon.reload()
        labels = {"alertname": "SeiswatchReloadRefused", "severity": "warning"}
        labels |= {"job": "seiswatch", "instance": prometheus.instance}
        assert eventually(lambda: paged("firing"))[0] == labels
        assert [alert["labels"] for alert in eventually(alertmanager.alerts)] == [labels]

        daemon.write_config({})
        daemon.reload()
        assert eventually(lambda: paged("resolved"))[0] == labels
        eventually(lambda: not alertmanager.alerts())


def test_series_do_not_multiply_with_events_clusters_alerts_or_rejects(tmp_path):
    box = Box(south=30, north=45, west=130, east=145)
    events = simulate(box, parse_time("2021-01-01"), 600, np.random.default_rng(3), min_magnitude=3)
    messages = [
        {"id": e.id, "time": format_time(e.time), "latitude": e.latitude, "longitude": e.longitude}
        | {"depth_km": e.depth_km, "magnitude": e.magnitude}
        for e in events
    ]
    detectors = {"bvalue": {"min_magnitude": 3, "window": 50}, "foreshock": {"alert_probability": 0.05}}
    config = {
        "clock": "events",
        "regions": [{"name": "japan", "detectors": detectors}],
        "subscriptions": [{"name": "public", "type": "cap"}],
    }
    with Daemon(tmp_path, config) as daemon:

        def take(part):
            daemon.post_events([*part, part[0] | {"id": f"bad-{part[0]['id']}", "latitude": 95}])
            daemon.wait_idle()
            daemon.wait_for(lambda: daemon.metric("seiswatch_score_outcomes", question="larger_event"))
            samples = [sample for family in families(daemon).values() for sample in family.samples]
            alerts = daemon.get("alerts", limit=10_000)["items"]
            return {(sample.name, *sorted(sample.labels.items())) for sample in samples}, len(alerts)

        few, few_alerts = take(messages[: len(messages) // 6])
        many, many_alerts = take(messages[len(messages) // 6 :])

    assert many_alerts > few_alerts + 50
    # A skill and its interval are not served until there are enough outcomes.
    assert {name for name, *_ in many - few} <= {f"seiswatch_score_skill{end}" for end in ("", "_low", "_high")}
    assert len(many) < 120
