"""How long the demo takes to show its three pours, beside the time that its imports alone take."""

import re
import statistics
import subprocess
import sys
import time

import httpx

RUNS = 5
TARGET_SECONDS = 30


def imports_alone() -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", "from pourwatch._demo import run_demo"], check=True)
    return time.perf_counter() - started


def until_three_pours() -> float:
    started = time.perf_counter()
    command = [sys.executable, "-m", "pourwatch", "demo", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
        try:
            link = next(line.strip() for line in demo.stdout or () if "sign-in" in line)
            with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as browser:
                shown = re.findall(r'<h3><a href="/pours/', browser.get(link).text)
            if len(shown) != 3:
                raise SystemExit(f"the page lists {len(shown)} pours")
            return time.perf_counter() - started
        finally:
            demo.terminate()


if __name__ == "__main__":
    for name, measure in (("Imports alone (baseline)", imports_alone), ("Three pours shown", until_three_pours)):
        seconds = [measure() for _ in range(RUNS)]
        print(f"{name}: median {statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s")
    print(f"Target: {TARGET_SECONDS} s")
