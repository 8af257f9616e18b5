"""Opens a page in headless Chromium, unfolds it as a reader would, and prints what it shows."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

FACTS = """
const all = selector => [...document.querySelectorAll(selector)];
return {
  title: document.title,
  text: document.body.innerText,
  headings: all("h2").map(heading => heading.innerText),
  tags: [...new Set(all("body *").map(element => element.localName))],
  picture_widths: all("img").map(picture => picture.naturalWidth),
  chart_points: all("svg circle").length,
  first_screen: all("#answer img, #answer dl, .answer")
    .map(element => element.getBoundingClientRect().bottom),
  requests: performance.getEntriesByType("resource").length,
  broken_links: all("a").filter(link => !document.querySelector(link.hash)).length,
  overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
};
"""

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
             "disable-background-networking", "disable-component-update",
             "window-size=500,900", f"user-data-dir={profile}"]
    if os.geteuid() == 0:
        flags.append("no-sandbox")  # Chromium does not start as root with it.
    options.arguments.extend(f"--{flag}" for flag in flags)
    driver = Service(shutil.which("chromedriver") or "chromedriver")
    with webdriver.Chrome(service=driver, options=options) as browser:
        browser.get(Path(sys.argv[1]).resolve().as_uri())
        for summary in browser.find_elements(By.TAG_NAME, "summary"):
            summary.click()
        print(json.dumps(browser.execute_script(FACTS)))
