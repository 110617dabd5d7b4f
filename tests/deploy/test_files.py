"""What can be checked of the unit and the containers without a service manager or a container engine."""

import re
import shutil
import sys
from pathlib import Path
from urllib.parse import urlsplit

import yaml

from tests.support.daemon import seiswatch
from tests.support.loading import config_in
from tests.support.prometheus import DEPLOY, run_tool

COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
SERVICES = COMPOSE["services"]
UNIT = DEPLOY / "systemd/seiswatch.service"
CONFIG = DEPLOY / "config/seiswatch.yaml"


def test_systemd_understands_the_unit(tmp_path):
    unit = tmp_path / UNIT.name
    text = UNIT.read_text().replace("/opt/seiswatch/bin", str(Path(sys.executable).parent))
    unit.write_text(text.replace("/bin/kill", shutil.which("true")))
    assert UNIT.name not in run_tool("systemd-analyze", "verify", unit)


def test_systemd_finds_the_unit_well_confined():
    run_tool("systemd-analyze", "security", "--offline=true", "--threshold=20", UNIT)  # 2.0 on its scale of 10


def test_the_image_runs_without_root_on_a_valid_config():
    dockerfile, config = (DEPLOY / "Dockerfile").read_text(), config_in(CONFIG)
    assert int(re.findall(r"^USER (\d+)", dockerfile, re.MULTILINE)[-1]) > 0
    assert f"EXPOSE {config.http.port}" in dockerfile
    assert f"seiswatch:{config.data_dir}" in SERVICES["seiswatch"]["volumes"]
    assert "is valid" in seiswatch("check", "--config", CONFIG).stdout


def test_compose_publishes_only_on_loopback_and_has_no_default_password():
    assert all(port.startswith("127.0.0.1:") for service in SERVICES.values() for port in service["ports"])
    assert SERVICES["grafana"]["environment"]["GF_SECURITY_ADMIN_PASSWORD"].startswith("${GRAFANA_PASSWORD:?")


def test_what_compose_mounts_exists():
    for service in SERVICES.values():
        for source in (volume.partition(":")[0] for volume in service["volumes"]):
            assert source in COMPOSE["volumes"] or (source.startswith("./") and (DEPLOY / source).is_dir()), source


def test_the_containers_address_each_other_by_their_names_and_ports():
    listening = {f"{name}:{port.rpartition(':')[2]}" for name in SERVICES for port in SERVICES[name]["ports"]}
    prometheus = yaml.safe_load((DEPLOY / "prometheus/prometheus.yml").read_text())
    jobs = [*prometheus["scrape_configs"], *prometheus["alerting"]["alertmanagers"]]
    urls = [
        yaml.safe_load((DEPLOY / "grafana/provisioning/datasources/prometheus.yml").read_text())["datasources"][0],
        yaml.safe_load(CONFIG.read_text())["subscriptions"][0],
    ]
    assert {target for job in jobs for target in job["static_configs"][0]["targets"]} <= listening
    assert {urlsplit(each["url"]).netloc for each in urls} <= listening
