"""Redraw docs/screenshot.png, the Price page as it opens: `python -m docs.screenshot`."""

from pathlib import Path

from tests.browser.driver import chromium, serving, settle

if __name__ == "__main__":
    with serving() as url, chromium() as browser:
        tab = browser.new_page(viewport={"width": 1440, "height": 900}, device_scale_factor=1.5)
        tab.goto(url)
        settle(tab)
        tab.screenshot(path=Path(__file__).with_suffix(".png"))
