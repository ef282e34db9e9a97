"""Driving the explorer's page by its own buttons, and reading what it shows."""

from assurance import assess
from assurance.shell import shell_path
from assurance.shipped import shipped
from assurance.views.explorer_file import explorer_html

_SET = """states => {
  const keyed = (key) => document.querySelector(`[data-key="${CSS.escape(key)}"]`);
  keyed("reset").click();
  for (const [name, state] of states) {
    const status = `set:${name}:${state.replace("_independently", "")}`;
    if (!keyed(status)) {
      const chips = [...document.querySelectorAll(".bx-graph .bx-chip")];
      chips.find((chip) => chip.dataset.key.endsWith(`:${name}`)).closest("[data-node]").click();
    }
    keyed(status).click();
    if (keyed(status).ariaChecked !== "true") continue;
    const box = keyed(`independent:${name}`);
    if (box && (box.ariaChecked === "true") !== state.endsWith("_independently")) box.click();
  }
}"""

_READ = """() => {
  const all = (selector, read) => [...document.querySelectorAll(selector)].map(read);
  const text = (cell) => (cell.querySelector(".bx-value") ?? cell).textContent;
  return {
    ...Object.fromEntries(all("[data-figure]", (cell) => [cell.dataset.figure, text(cell)])),
    met: all("[data-figure^=claim]", (cell) => {
      const second = document.querySelector(`[data-figure="${cell.dataset.figure.replace("claim", "unprobed")}"]`);
      return [cell, second ?? cell].every((each) => each.querySelector(".bx-true"));
    }),
    gaps: all(".bx-lists .bx-gap", (chip) => chip.textContent),
    defeaters: all(".bx-lists li", (item) => item.textContent),
    changes: all("[data-change]", (row) => row.dataset.change),
    notes: all(".bx-note", (note) => note.textContent).join(" "),
    bars: Object.fromEntries(all("[data-bar]", (bar) => {
      const meter = bar.querySelector("[role=meter]");
      return [bar.dataset.bar, [Number(meter.ariaValueNow), meter.ariaValueText]];
    })),
  };
}"""


def show(page, case, folder):
    """Open the case's file, with every node open."""
    (file := folder / "explorer.html").write_text(explorer_html(assess(case)), encoding="utf-8")
    page.goto(file.as_uri())
    page.evaluate("for (let shut; (shut = document.querySelector('[aria-expanded=false]')); ) shut.click()")


def keyed(page, key):
    return page.locator(f'[data-key="{key}"]')


def suppose(page, states):
    """Reset, click each input into its state, and read the page."""
    page.evaluate(_SET, list(states.items()))
    return read(page)


def read(page):
    return page.evaluate(_READ)


def guidance(page):
    """The margin and the next steps, as the page words them."""
    keyed(page, "steps").click()
    selectors = ("[data-figure=margin]", ".bx-inspector h3", ".bx-steps li")
    return [text for each in selectors for text in page.locator(each).all_text_contents()]


def guidance_of(assessment, whose=""):
    """The same from the first screen of `assess`, as it would be run in the case's folder."""
    blocks = {each.title: each for each in assessment.summary().blocks()}
    _, *margin = blocks["How narrowly"].lines
    path = assessment.case.path
    # For a packaged example, the first screen prints CASE.
    printed = "CASE" if path.is_relative_to(shipped("data")) else shell_path(path, "")
    steps = [each.replace(printed, path.name) for each in blocks["What to do next"].bullets]
    return [
        f"How narrowly{whose}: {' '.join(margin)}",
        f"What to do next{whose}",
        *(each.replace("`", "") for each in steps),
    ]


def number(text):
    return 1 - float(text[4:]) if text.startswith("1 − ") else float(text)
