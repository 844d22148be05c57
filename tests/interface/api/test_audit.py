"""The papers that ship with Wakeproof. The default tests judge a seeded sample; `make test-audit` judges all."""

import copy
import random
import re
import shutil
from dataclasses import replace

import pytest

import wakeproof
from wakeproof.derivations.claims.claim import Step
from wakeproof.derivations.papers import paper_names
from wakeproof.showing.report.errata import digests

pytestmark = pytest.mark.xdist_group("audit")

NUMBERED = {
    "bhattacharyya1956": [
        *[f"{section}.{n}" for section, last in enumerate((7, 7, 4, 5, 2, 2), 1) for n in range(1, last + 1)],
        *[f"table-{n}" for n in range(1, 6)],
    ],
    "maruo1956": range(1, 49),
    "bhattacharyya1958": [*range(1, 21), "3a"],
    "wehausen1964": [*range(1, 59), "14a"],
    "chakraborty1980": range(1, 25),
}
# Always in the sample: a main finding of each paper, and one claim for each solver that claims can call.
CHOSEN = {
    "bhattacharyya1956": ["no-end-term", "5.2", "major-part", "6.2", "table-2", "greatest-amplitude"],
    "maruo1956": ["15"],
    "bhattacharyya1958": ["both-sides", "michell", "straight-track"],
    "wehausen1964": ["third-and-seventh", "36", "example-resistance"],
    "chakraborty1980": ["uniform-in-time"],
    "tank2026": ["10"],
}


def sample_of(name):
    paper = copy.copy(wakeproof.load_paper(name))
    # A table is judged whole or not at all, since its errata are shown together.
    steps = [
        c for c in paper.claims if isinstance(c, Step) and not c.plot and not c.label.startswith("table")
    ]
    drawn = random.Random(name).sample(steps, 4)
    paper.claims = [c for c in paper.claims if c.label in CHOSEN[name] or any(c is other for other in drawn)]
    labels = {claim.label for claim in paper.claims}
    paper.claims = [replace(c, uses=tuple(used for used in c.uses if used in labels)) for c in paper.claims]
    paper.faults = [replace(fault, picture="") for fault in paper.faults]
    return paper


@pytest.fixture(scope="module", params=["sample", pytest.param("whole", marks=pytest.mark.whole_audit)])
def audit(request):
    return wakeproof.audit(*map(sample_of, paper_names()) if request.param == "sample" else ())


def test_every_numbered_equation_and_table_has_a_claim():
    assert sum(map(len, NUMBERED.values())) == 179 + 5
    for name in NUMBERED:
        labels = {claim.label for claim in wakeproof.load_paper(name).claims if claim.text != "lost"}
        assert set(map(str, NUMBERED[name])) <= labels


def test_every_claim_is_decided_and_just_those_with_a_correction_are_refuted(audit):
    audit.assert_sound()
    expected = [(f.paper, f.label) for f in audit.findings if f.claim.correction is not None]
    assert [(f.paper, f.label) for f in audit.errata] == expected


def test_the_findings_page_is_current(audit, root, tmp_path):
    page = (root / "docs/findings.md").read_text(encoding="utf-8")
    written = audit.write_findings(tmp_path / "findings.md").read_text(encoding="utf-8")
    if len(audit.findings) == sum(len(wakeproof.load_paper(name).claims) for name in paper_names()):
        assert written == page, "run `make findings`"
    formulas = re.findall(r"```math\n.*?```", written, re.S)
    assert formulas
    assert [formula for formula in formulas if formula not in page] == [], "run `make findings`"


def test_the_report_in_a_browser(audit, tmp_path):
    browser_path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser_path:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    address = audit.write_report(tmp_path).as_uri()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=browser_path, args=["--disable-background-networking"]
        )
        page = browser.new_context(offline=True).new_page()
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", errors.append)
        page.goto(address)

        assert [url for url in requests if not url.startswith("data:")] == [address]
        assert page.locator("main section").first.get_attribute("id") == "errata"
        assert page.locator(".erratum").count() == sum(
            len(d.faults) for d in digests(audit.papers, audit.findings)
        )
        assert page.locator("#errata").bounding_box()["height"] < 600
        assert page.locator(".formula code").count() == 0
        assert "\\" not in "".join(page.locator("math").all_text_contents())
        decoded = "Promise.all([...document.images].map(image => (image.loading = 'eager', image.decode())))"
        assert len(page.evaluate(decoded)) >= sum(
            finding.claim.plot is not None for finding in audit.findings
        )
        numerator, denominator = (
            page.locator("mfrac").first.locator("> *").nth(i).bounding_box() for i in (0, 1)
        )
        assert numerator["y"] + numerator["height"] <= denominator["y"]

        page.check("input[value=refuted]")
        assert page.locator(".claim:visible").count() == len(audit.errata)
        link = page.locator(".claim:visible p a").first
        target = link.get_attribute("href")
        link.click()
        assert page.locator(target).is_visible()
        working = page.locator(f"{target} details")
        if working.count():
            working.locator("summary").click()
            working.locator("math").first.wait_for()
        assert not errors
