from tests.delivery.harness import alert, delivering, subscription, until
from tests.support.alertmanager import Alertmanager
from tests.support.receiver import Receiver


async def test_an_alert_fires_is_revised_outlives_a_restart_and_resolves(tmp_path, receiver):
    with Alertmanager(tmp_path, webhook=receiver.url) as manager, Receiver(503) as broken_replica:
        keys = {"urls": [broken_replica.url, manager.url], "labels": {"team": "duty"}, "resend_seconds": 0.2}
        async with delivering(tmp_path, subscription(type="alertmanager", **keys)) as rig:
            await rig.tell(alert(simulated=True))
            (firing,) = manager.alerts()
            assert firing["labels"] == {
                "alertname": "SeismicIndicator",
                "alert_id": "a1",
                "region": "socal",
                "detector": "foreshock",
                "simulated": "true",
                "team": "duty",
            }
            assert firing["annotations"]["description"].startswith("[SIMULATED] A larger earthquake")
            assert firing["startsAt"] == "2019-07-04T17:02:55.340Z"

            await rig.tell(alert(revision=2, magnitude=6.4, severity="high", subject="ci0", simulated=True))
            (revised,) = manager.alerts()
            assert (revised["fingerprint"], revised["annotations"]["magnitude"]) == (firing["fingerprint"], "6.4")

            manager.stop()
            manager.start()
            receiver.calls.clear()
            await until(lambda: any(note["alerts"][0]["annotations"]["severity"] == "high" for note in receiver.alerts))

            await rig.tell(alert(revision=3, status="resolved", simulated=True))
            assert manager.alerts() == []
            await until(lambda: receiver.alerts[-1]["status"] == "resolved")
            broken_replica.calls.clear()
            repeat = (await until(lambda: broken_replica.calls))[0]
            assert repeat.json[0]["annotations"]["status"] == "resolved"
            assert manager.alerts() == []


async def test_an_alert_from_a_clock_that_runs_ahead_and_a_test_are_accepted(tmp_path):
    with Alertmanager(tmp_path) as manager:
        async with delivering(tmp_path, subscription(type="alertmanager", url=f"{manager.url}/api/v2/alerts")) as rig:
            await rig.tell(alert(started="2999-01-01T00:00:00Z"))
            await (await rig.courier()).send_test()
            assert len(manager.alerts()) == 2
            await rig.tell(alert(revision=2, status="retracted", started="2999-01-01T00:00:00Z"))
            assert [left["labels"]["alertname"] for left in manager.alerts()] == ["SeiswatchTest"]
