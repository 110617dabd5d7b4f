"""A door in front of the broker. It can be shut, ask for TLS and SASL/PLAIN, and deny requests as ACLs do."""

import asyncio
import struct
from contextlib import suppress
from io import BytesIO

from aiokafka.protocol.api import RequestStruct
from aiokafka.protocol.types import Array, Schema

_HANDSHAKE, _API_VERSIONS, _AUTHENTICATE = 17, 18, 36
_AUTHENTICATION_FAILED = 58
_TOPIC_DENIED, _GROUP_DENIED = 29, 30
# For each operation that an ACL allows: the request that needs it, and the error without it.
_OPERATIONS = {
    "Write topic": (0, _TOPIC_DENIED),
    "Read topic": (1, _TOPIC_DENIED),
    "Describe topic": (3, _TOPIC_DENIED),
    "Read group": (8, _GROUP_DENIED),
    "Describe group": (10, _GROUP_DENIED),
    "DescribeConfigs topic": (32, _TOPIC_DENIED),
}


class Gateway:
    def __init__(self, port, broker_port, *, tls=None, login=None):
        self._port, self._broker_port, self._tls, self._login = port, broker_port, tls, login
        self._writers = []
        self.denied = None

    async def __aenter__(self):
        await self.open()
        return self

    async def __aexit__(self, *_):
        self.shut()

    async def open(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", self._port, ssl=self._tls)

    def shut(self):
        self._server.close()
        for writer in self._writers:
            writer.transport.abort()

    async def _serve(self, from_client, to_client):
        from_broker, to_broker = await asyncio.open_connection("127.0.0.1", self._broker_port)
        self._writers += [to_client, to_broker]
        admitted = self._login is None
        with suppress(OSError, EOFError, asyncio.CancelledError):
            while True:
                request = await _frame(from_client)
                kind, version = struct.unpack_from(">hh", request)
                if kind == _HANDSHAKE:
                    reply = request[4:8] + struct.pack(">hih", 0, 1, 5) + b"PLAIN"
                elif kind == _AUTHENTICATE:
                    admitted = tuple(request.split(b"\0")[-2:]) == self._login
                    error = 0 if admitted else _AUTHENTICATION_FAILED
                    reply = request[4:8] + struct.pack(">hhi", error, -1, 0) + bytes(8 * version)
                elif admitted or kind == _API_VERSIONS:
                    to_broker.write(len(request).to_bytes(4) + request)
                    reply = await _frame(from_broker)
                    if self.denied and kind == _OPERATIONS[self.denied][0]:
                        reply = reply[:4] + _refusal(kind, version, reply[4:], _OPERATIONS[self.denied][1])
                else:
                    break
                to_client.write(len(reply).to_bytes(4) + reply)
        to_client.close()
        to_broker.close()


def _refusal(kind, version, body, code):
    [request] = (each for each in RequestStruct.__subclasses__() if (kind, version) == (each.API_KEY, each.API_VERSION))
    schema = request.RESPONSE_TYPE.SCHEMA
    return schema.encode(_with_error(schema, schema.decode(BytesIO(body)), code))


def _with_error(layout, value, code):
    if isinstance(layout, Array) and value:
        return [_with_error(layout.array_of, item, code) for item in value]
    if not isinstance(layout, Schema):
        return value
    fields = zip(layout.names, layout.fields, value, strict=True)
    return [code if name == "error_code" else _with_error(field, item, code) for name, field, item in fields]


async def _frame(reader):
    return await reader.readexactly(int.from_bytes(await reader.readexactly(4)))
