"""How long the explorer takes from a click to the painted page, in headless Chromium.

    python benchmarks/explorer.py [--clicks N]

Each click is a real mouse event. The time runs from the event's own time stamp to the first task after the next
frame was painted. The peer is `assess` of the same case, which a page without tables would wait for. The exit
status is 1 if more than one click in twenty takes 50 ms.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from assurance import assess, example_path, load_case
from assurance.views.explorer_data import outcome
from assurance.views.explorer_file import explorer_html

LIMIT = 50

# A message that is posted in a frame's callback arrives once that frame is painted.
WATCH = """() => {
  window.times = [];
  addEventListener("click", (event) => requestAnimationFrame(() => {
    const channel = new MessageChannel();
    channel.port1.onmessage = () => times.push(performance.now() - event.timeStamp);
    channel.port2.postMessage(0);
  }), true);
}"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clicks", type=int, default=100)
    clicks = parser.parse_args().clicks
    if not (chromium := os.environ.get("CHROMIUM") or shutil.which("chromium")):
        sys.exit("This benchmark needs Chromium: put it on PATH, or set CHROMIUM.")
    case = load_case(example_path("flight-control"))
    html = explorer_html(assess(case))
    start = time.perf_counter()
    outcome(assess(case), case)
    peer = 1000 * (time.perf_counter() - start)

    slowest = 0.0
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        (file := Path(scratch, "explorer.html")).write_text(html, encoding="utf-8")
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        for label, node, opened in (
            ("A cluster", "source_code", 0),
            ("Every node open", "process_quality", 9),
        ):
            page.goto(file.as_uri())
            page.locator(f'[data-key="node:{node}"]').click()
            for _ in range(opened):
                page.locator("[aria-expanded=false]").first.click()
            page.evaluate(WATCH)
            for turn in range(clicks):
                page.locator("[role=radio][aria-checked=false]").nth(7 * turn % 30).click()
                page.wait_for_function("count => times.length > count", arg=turn)
            assert page.locator("[data-change]").count()
            median, most, worst = np.percentile(page.evaluate("times"), [50, 95, 100])
            print(f"{label}: median {median:.0f} ms, 95% within {most:.0f} ms, slowest {worst:.0f} ms")
            slowest = max(slowest, most)
        browser.close()
    print(f"The file has {len(html) / 1000:.0f} KB. One assessment in Python takes {peer:.0f} ms.")
    return int(slowest >= LIMIT)


if __name__ == "__main__":
    sys.exit(main())
