#!/usr/bin/env python3
"""Measures one MQTT worker: AIS from three edge hubs, through Mosquitto, deduplicated.

Everything runs on loopback. Run `cargo build --release` first.
"""

import argparse
import contextlib
import functools
import operator
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

EDGES = 3
PATIENCE = 300.0
SIX_BITS = [chr(value + (48 if value < 40 else 56)) for value in range(64)]
Process = subprocess.Popen[bytes]


def report(number: int) -> bytes:
    """A position report that differs for each number, from one of 5,000 vessels."""
    bits = 1 << 162 | (235_000_000 + number % 5000) << 130 | number << 79
    payload = "".join(SIX_BITS[bits >> shift & 63] for shift in range(162, -1, -6))
    body = f"AIVDM,1,1,,A,{payload},0"
    return f"!{body}*{functools.reduce(operator.xor, body.encode()):02X}\r\n".encode()


@contextlib.contextmanager
def running(command: list[str], **streams: Any) -> Iterator[Process]:
    process = subprocess.Popen(command, **streams)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


@contextlib.contextmanager
def hub(binary: str, file: Path, **streams: Any) -> Iterator[Process]:
    """A hub that has connected to the broker."""
    log = file.with_suffix(".log")
    with (
        log.open("wb") as stderr,
        running([binary, "run", str(file)], stderr=stderr, **streams) as process,
    ):
        end = time.monotonic() + PATIENCE
        while "connected to" not in log.read_text():
            if process.poll() is not None or time.monotonic() > end:
                raise SystemExit(log.read_text())
            time.sleep(0.005)
        yield process


def processor_time(process: Process) -> float:
    """Seconds, of all its threads."""
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    return sum(int((task / "schedstat").read_text().split()[0]) for task in tasks) / 1e9


def peak_memory(process: Process) -> str:
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return next(
        f"{int(line.split()[1]) / 1000:.1f} MB" for line in lines if line.startswith("VmHWM")
    )


def publish(binary: str, files: list[Path], reports: list[bytes], rate: int) -> None:
    """Has every edge publish every report, at `rate` publications a second in all, or flat out."""
    with contextlib.ExitStack() as stack:
        edges = [
            stack.enter_context(hub(binary, file, stdin=subprocess.PIPE, bufsize=0))
            for file in files
        ]
        pipes = [edge.stdin for edge in edges if edge.stdin]
        start, step = time.monotonic(), max(1, rate // EDGES // 1000) if rate else 1000
        for first in range(0, len(reports), step):
            if rate:
                time.sleep(max(0.0, start + first * EDGES / rate - time.monotonic()))
            for pipe in pipes:
                pipe.write(b"".join(reports[first : first + step]))
        for pipe in pipes:
            pipe.close()
        for edge in edges:
            edge.wait(PATIENCE)


def configure(folder: Path, qos: int) -> None:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (folder / "broker.conf").write_text(
        f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_dest none\n"
        "max_queued_messages 10000000\nmax_inflight_messages 500\nset_tcp_nodelay true\n"
    )
    broker = f"[ports.broker]\nmqtt = 'mqtt://127.0.0.1:{port}'\nqos = {qos}\n"
    for edge in range(EDGES):
        (folder / f"edge{edge}.toml").write_text(
            f"[ports.ais]\nstdio = true\ndirection = 'in'\n{broker}topic = 'ais/{{shard}}'\n"
        )
    (folder / "worker.toml").write_text(
        f"stages = ['dedupe within=5min']\n[ports.out]\nstdio = true\ndirection = 'out'\n"
        f"{broker}direction = 'in'\nsubscribe = 'ais/#'\nstale-after = 'never'\n"
    )


def measure(binary: str, folder: Path, count: int, rate: int) -> None:
    reports = [report(number) for number in range(count // EDGES)]
    edges = [folder / f"edge{edge}.toml" for edge in range(EDGES)]
    worker_file, output = folder / "worker.toml", folder / "output"
    last = report(len(reports))
    with (
        running(["mosquitto", "-c", str(folder / "broker.conf")]) as broker,
        output.open("wb") as stdout,
    ):

        def publish_all() -> None:
            publish(binary, edges, reports, rate)
            publish(binary, edges[:1], [last], 0)

        if not rate:
            # The worker leaves a session behind, in which the broker then queues everything.
            with hub(binary, worker_file):
                pass
            publish_all()
        start = time.monotonic()
        with hub(binary, worker_file, stdout=stdout) as worker:
            if rate:
                publish_all()
            size = sum(map(len, reports)) + len(last)
            while output.stat().st_size < size and time.monotonic() - start < PATIENCE:
                time.sleep(0.01)
            seconds, total = time.monotonic() - start, len(reports) * EDGES
            if sorted(output.read_bytes().splitlines(keepends=True)) != sorted([*reports, last]):
                raise SystemExit("the worker did not give each report exactly once")
            print(f"{total} publications in {seconds:.1f} s: {total / seconds:.0f} a second")
            print(
                f"worker: {processor_time(worker) / total * 1e6:.1f} us each, {peak_memory(worker)}"
            )
            print(f"broker: {processor_time(broker) / total * 1e6:.1f} us each")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--binary", default=str(Path(__file__).parent.parent / "target/release/nmeamux")
    )
    parser.add_argument("--count", type=int, default=150_000, help="publications in all")
    parser.add_argument(
        "--rate", type=int, default=0, help="a second; by default the worker clears a backlog"
    )
    parser.add_argument("--qos", type=int, choices=[0, 1], default=1)
    arguments = parser.parse_args()
    if arguments.qos == 0 and not arguments.rate:
        parser.error("a broker keeps no backlog at QoS 0; give --rate")
    with tempfile.TemporaryDirectory() as folder:
        configure(Path(folder), arguments.qos)
        measure(arguments.binary, Path(folder), arguments.count, arguments.rate)


if __name__ == "__main__":
    main()
