"""Drives a simulated KMC car in a figure of eight. Run: python3 examples/figure-eight.py [ROVERDECK...]"""
import json
import math
import subprocess
import sys

MPS, RADPS = 0.9, 1.3
roverdeck = sys.argv[1:] or ["roverdeck"]
command = [*roverdeck, "pipe", "--sim", "--kmc", "sim", "--name", "figure-eight", "--arm"]

with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as pipe:
    turned = 0.0
    # Status lines come ten times a second. Answering each renews the motion well inside its 250 ms.
    for line in pipe.stdout:
        message = json.loads(line)
        if message["type"] == "reply":
            sys.exit(f"refused: {message['text']}")
        car = message["devices"][0]["telemetry"]
        turned += abs((car["speedMps"] or 0) * car["commandedCurvature"]) / 10
        if turned >= 4 * math.pi:
            print("drove a figure of eight")
            break
        radps = RADPS if turned < 2 * math.pi else -RADPS
        print(json.dumps({"device": "kmc", "mps": MPS, "radps": radps}), file=pipe.stdin, flush=True)
    pipe.stdin.close()  # the end of its input stops the car
    pipe.stdout.read()

sys.exit(pipe.returncode)
