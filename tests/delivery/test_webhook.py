import base64
import logging
import time

import pytest
from prometheus_client import generate_latest
from standardwebhooks import Webhook, WebhookVerificationError

from seiswatch.delivery.courier import retry_wait
from seiswatch.delivery.settings import DeliverySettings
from tests.delivery.harness import alert, delivering, story, subscription, until
from tests.support.receiver import SECRET, Receiver


async def test_the_reference_library_verifies_both_secrets_of_a_rotation(tmp_path, receiver):
    newer, stranger = ("whsec_" + base64.b64encode(letter * 24).decode() for letter in (b"n", b"s"))
    (tmp_path / "secret").write_text(f"{SECRET}\n{newer}\n")
    async with delivering(tmp_path, subscription(url=receiver.url, secret_file=tmp_path / "secret")) as rig:
        await rig.tell(alert())
    (call,) = receiver.calls
    assert Webhook(SECRET).verify(call.body, call.headers) == Webhook(newer).verify(call.body, call.headers) == alert()
    assert "." not in call.id
    with pytest.raises(WebhookVerificationError):
        Webhook(stranger).verify(call.body, call.headers)


async def test_410_stops_sending_until_a_retry(tmp_path, receiver):
    receiver.status = 410
    async with delivering(tmp_path, subscription(url=receiver.url)) as rig:
        await rig.tell(alert("a"), alert("b"))
        assert len(receiver.calls) == 1
        labels = {"subscription": "duty", "state": "failed"}
        await until(lambda: rig.registry.get_sample_value("seiswatch_outbox_messages", labels) == 2)
        receiver.status = 204
        await (await rig.courier()).retry()
        await rig.drained()
    assert story(receiver) == [("a", 1, "firing"), ("b", 1, "firing")]


async def test_retry_after_is_obeyed(tmp_path, receiver):
    receiver.status, receiver.headers = 429, {"retry-after": "900"}
    async with delivering(tmp_path, subscription(url=receiver.url)) as rig:
        await rig.say(alert())
        await until(lambda: rig.count("retried"))
        (waiting,) = await rig.deliveries("pending")
    assert waiting.due == waiting.failing_since + 900


async def test_a_redirect_is_a_failure_and_is_not_followed(tmp_path, receiver):
    with Receiver() as elsewhere:
        receiver.status, receiver.headers = 307, {"location": elsewhere.url}
        async with delivering(tmp_path, subscription(url=receiver.url), give_up_hours=1e-9) as rig:
            await rig.tell(alert())
            assert "redirects are not followed" in (await rig.deliveries("failed"))[0].error
    assert elsewhere.calls == []


async def test_silence_times_out_and_is_retried(tmp_path, receiver):
    receiver.answering.clear()
    async with delivering(tmp_path, subscription(url=receiver.url), timeout_seconds=0.1) as rig:
        await rig.say(alert())
        await until(lambda: rig.count("retried") >= 2)
        (waiting,) = await rig.deliveries("pending")
    assert "did not answer within 0.1 s" in waiting.error
    assert waiting.failing_since <= time.time()


@pytest.mark.parametrize(("type", "scheme"), [("webhook", "http"), ("alertmanager", "http"), ("apprise", "json")])
async def test_no_part_of_a_secret_url_is_logged_counted_or_listed(tmp_path, receiver, caplog, type, scheme):
    caplog.set_level(logging.DEBUG)
    receiver.status = 500
    url = f"{scheme}://duty:hunter2@127.0.0.1:{receiver.port}/hunter2"
    async with delivering(tmp_path, subscription(type=type, url=url), give_up_hours=1e-9) as rig:
        await rig.tell(alert())
        shown = f"{await rig.deliveries()} {(await rig.courier()).channel.target} {generate_latest(rig.registry)}"
    assert receiver.calls[0].headers["authorization"] == "Basic " + base64.b64encode(b"duty:hunter2").decode()
    assert "attempt 1" in caplog.text
    assert "hunter2" not in caplog.text + shown


def test_waits_double_up_to_the_cap():
    for failures, longest in ((1, 1), (2, 2), (5, 16), (10, 300), (100_000, 300)):
        assert 0.8 * longest <= retry_wait(DeliverySettings(), failures) <= longest
    assert retry_wait(DeliverySettings(), 1, asked_seconds=1e30) == 3600
