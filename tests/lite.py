"""The book's JupyterLite on loopback, driven through Chromium."""

from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import nbformat


class Handler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        self.server.asked.append(self.path.partition("?")[0])
        super().do_GET()


@contextmanager
def serving(folder):
    """A plain web server. Its address is .url, and the paths asked of it collect in .asked."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        server.url, server.asked = f"http://127.0.0.1:{server.server_port}/", []
        Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def shown_notebook(page):
    return nbformat.reads(
        page.evaluate("jupyterapp.shell.currentWidget.context.model.toString()"), 4
    )


def execute(page, code):
    """Run code in the open notebook's kernel, and return its outputs as a cell would hold them."""
    request = page.evaluate_handle(
        """(code) => {
            const { kernel } = jupyterapp.shell.currentWidget.sessionContext.session;
            const future = kernel.requestExecute({ code }), request = { outputs: [] };
            future.onIOPub = ({ header, content }) =>
                request.outputs.push({ output_type: header.msg_type, ...content });
            future.done.then(() => { request.done = true });
            return request;
        }""",
        code,
    )
    page.wait_for_function("request => request.done", arg=request, polling=50)
    return nbformat.from_dict(request.evaluate("request => request.outputs"))


def words(outputs):
    """All that some outputs say, as text. None of them may be an error."""
    assert [f"{o.ename}: {o.evalue}" for o in outputs if o.output_type == "error"] == []
    shown = [o for o in outputs if not o.output_type.startswith("comm")]
    return "".join(o.get("text") or o.get("data", {}).get("text/plain", "") for o in shown)


def run(page, code):
    return words(execute(page, code))


def drop(page, name, content):
    """Drop a file onto the list of files."""
    page.locator(".jp-DirListing-content").evaluate(
        """(list, [name, bytes]) => {
            const file = new File([new Uint8Array(bytes)], name);
            const entry = { name, isFile: true, file: (take) => take(file) };
            const event = new Event("drop", { bubbles: true, cancelable: true });
            event.dataTransfer = { items: [{ webkitGetAsEntry: () => entry }], files: [file] };
            list.dispatchEvent(event);
        }""",
        [name, list(content)],
    )
    page.locator(".jp-DirListing-item", has_text=name).wait_for()
