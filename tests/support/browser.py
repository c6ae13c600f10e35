"""Opens pages from a folder in headless Chromium, in a frame as narrow as a phone."""

import html
import json
import os
import shutil
import subprocess

import pytest

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")

_FRAME = """<iframe src="index.html" style="width:360px;height:640px"></iframe><pre></pre><script>
const frame = document.querySelector("iframe"), seen = [], links = LINKS;
frame.onload = () => {
  const page = frame.contentDocument;
  const fits = [page.documentElement, ...page.querySelectorAll("main div, td, th")].every(
    part => part.scrollWidth <= Math.min(360, part.clientWidth));
  seen.push([page.querySelector("h1").textContent, fits, LOOK]);
  document.querySelector("pre").textContent = JSON.stringify(seen);
  if (links.length) page.querySelector(links.shift()).click();
};
</script>"""
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    " --disable-component-update --allow-file-access-from-files --virtual-time-budget=20000 --dump-dom"
)


def browse(site, links, look):
    """Open the site's index and click each of the `links` (CSS selectors) in turn.

    Return for each page its heading, whether it fits the width, and the value of the JavaScript expression `look`.
    """
    (site / "phone.html").write_text(_FRAME.replace("LINKS", json.dumps(links)).replace("LOOK", look))
    flags = [*_FLAGS.split(), *(["--no-sandbox"] if os.geteuid() == 0 else []), f"--user-data-dir={site}/.profile"]
    done = subprocess.run(
        ["chromium", *flags, (site / "phone.html").as_uri()], capture_output=True, text=True, check=True, timeout=300
    )
    return json.loads(html.unescape(done.stdout.partition("<pre>")[2].partition("</pre>")[0]))
