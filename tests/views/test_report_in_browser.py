"""Each kind of report in headless Chromium: on a phone, at a middle width, and on paper."""

import pytest
from playwright.sync_api import sync_playwright

import bayesfoa as bf
from tests.marks import CHROMIUM, IN_A_BROWSER

DIE = [188, 181, 194, 186, 190, 261]
DICE = {"plain": [98, 103, 99, 101, 95, 104], "loaded": DIE, "thin": [5, 4, 6, 5, 4, 14]}
WHEEL = [560] * 11 + [440] * 26
RESULTS = {
    "die": lambda: bf.decide(DIE, 5.7, bankroll=1000),
    "wheel": lambda: bf.decide(WHEEL, game="european-roulette", odds=36, bankroll=1000),
    "warned": lambda: bf.decide({"long_heading" * 5: 7, "tails": 3}, 1.95, prior="uniform"),
    "comparison": lambda: bf.compare_priors([140, 110], odds=1.95, bankroll=1000),
    "check": lambda: bf.check(DIE),
    "checks": lambda: bf.check(DICE),
    "screen": lambda: bf.screen(DICE, 5.7, prior="uniform", bankroll=1000),
}
PHONE, A4 = (360, 680), (718, 1040)
pytestmark = IN_A_BROWSER


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page()

        def opened(kind, size, media="screen"):
            path = folder / f"{kind}.html"
            if not path.exists():
                bf.write_report(RESULTS[kind](), path)
            page.set_viewport_size({"width": size[0], "height": size[1]})
            page.emulate_media(media=media)
            page.goto(path.as_uri())
            return page

        yield opened
        browser.close()


def bottom_of(element):
    box = element.bounding_box()
    return box["y"] + box["height"]


def rightmost_cell(page):
    return max(page.locator("td").evaluate_all("x => x.map(y => y.getBoundingClientRect().right)"))


def style_of(element, name):
    return element.evaluate("(x, name) => getComputedStyle(x).getPropertyValue(name)", name)


@pytest.mark.parametrize("kind", RESULTS)
def test_the_first_screen_of_a_phone_says_what_to_do_and_how_sure_that_is(opened, kind):
    page = opened(kind, PHONE)
    certainty = page.locator(".headline + p")
    assert "chance that" in certainty.inner_text()
    advice = page.get_by_text("That depends on the prior").or_(page.get_by_text("Watch longer"))
    for element in [certainty, *advice.all(), *page.locator(".answer .warning").all()[:1]]:
        assert bottom_of(element) <= PHONE[1]


def test_the_first_screen_of_a_laptop_holds_the_picture_too(opened):
    assert bottom_of(opened("die", (1200, 800)).locator("img:visible")) <= 800


@pytest.mark.parametrize("kind", RESULTS)
def test_nothing_is_cut_off_on_a_phone(opened, kind):
    page = opened(kind, PHONE)
    assert page.locator("img").first.bounding_box()["width"] > 320
    page.evaluate("document.querySelectorAll('details').forEach(x => x.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
    assert rightmost_cell(page) <= PHONE[0]


@pytest.mark.parametrize(("width", "media"), [(641, "screen"), (959, "screen"), (718, "print")])
def test_a_priors_name_does_not_run_into_its_text(opened, width, media):
    table = opened("comparison", (width, 900), media).locator(".priors").inner_text()
    assert "10% bias\n" in table


@pytest.mark.parametrize("kind", RESULTS)
def test_a_printed_page_stands_alone(opened, kind):
    page = opened(kind, A4, "print")
    red_green_blue = style_of(page.locator(".headline"), "color")[4:-1].split(",")
    assert sum(map(int, red_green_blue)) < 3 * 128
    for warning in page.locator(".warning").all():
        assert style_of(warning, "border-left-style") == "solid"
    assert "Every trial was recorded" in page.locator("body").inner_text()
    assert rightmost_cell(page) <= A4[0]
