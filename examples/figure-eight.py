"""Drives a simulated KMC car in a figure of eight. Run: python3 examples/figure-eight.py [ROVERDECK...]"""
import json
import math
import subprocess
import sys
import time

MPS, RADPS = 0.9, 1.3
roverdeck = sys.argv[1:] or ["roverdeck"]
command = [*roverdeck, "pipe", "--sim", "--kmc", "sim", "--name", "figure-eight", "--arm", "--lockstep"]

with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as pipe:
    turned, last_time = 0.0, time.monotonic()
    # With --lockstep, each status is fresh, however long the answer to the last one took.
    # Answer each with one line, within 250 ms, and flush it.
    for line in pipe.stdout:
        message = json.loads(line)
        if message["type"] == "reply":
            sys.exit(f"refused: {message['text']}")
        car = message["devices"][0]["telemetry"]
        now = time.monotonic()
        turned += abs((car["speedMps"] or 0) * car["commandedCurvature"]) * (now - last_time)
        last_time = now
        if turned >= 4 * math.pi:
            print("drove a figure of eight")
            break
        radps = RADPS if turned < 2 * math.pi else -RADPS
        print(json.dumps({"device": "kmc", "mps": MPS, "radps": radps}), file=pipe.stdin, flush=True)
    pipe.stdin.close()  # the end of its input stops the car
    pipe.stdout.read()

sys.exit(pipe.returncode)
