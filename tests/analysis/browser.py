"""Runs a script on a page in Chromium."""
import html
import json
import re
import shutil
import subprocess

import pytest

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--host-resolver-rules=MAP * ~NOTFOUND", "--window-size=1200,900"]
WATCH = """<script>const errors = [];
addEventListener("error", event => errors.push(event.message ?? "not loaded"), true)</script>"""
ASK = """<script>addEventListener("pageshow", () => {
  document.body.textContent = JSON.stringify({errors, ...(() => { %s })()});
})</script>"""


def evaluate(page, script, folder):
    """The object that `script` returns, and the page's errors. The page lies alone, offline."""
    chromium = shutil.which("chromium") or pytest.skip("needs chromium")
    copy = folder / "page.html"
    copy.write_text(page.read_text().replace("<head>", "<head>" + WATCH, 1) + ASK % script)
    # The page is our own, and Chromium's sandbox cannot start as root or in a chroot.
    done = subprocess.run([chromium, *FLAGS, "--no-sandbox", "--dump-dom",
                           f"--user-data-dir={folder / 'profile'}", copy.as_uri()],
                          capture_output=True, text=True, timeout=240, check=True)
    return json.loads(html.unescape(re.search(r"<body>(.*)</body>", done.stdout, re.S)[1]))
