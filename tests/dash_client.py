"""One user of a running dashboard, who sends the requests that a browser would."""

import base64
import copy
import itertools
import time

import requests

POLL_SECONDS = 0.2
ACTIVE = ("waiting", "running")


class DashClient:
    """`values` holds component properties by "id.property". Several `urls` are used in turn."""

    def __init__(self, *urls, dependencies=None):
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.headers["Prefer"] = "respond-async"
        self.values = {}
        self.tab = None
        self._urls = itertools.cycle(urls)
        self._tickets = itertools.count(1)
        self.request("GET", "/")
        self.dependencies = dependencies or self.request("GET", "/_dash-dependencies").json()

    def other_tab(self, tab):
        """Another tab of the same browser, which starts with this one's values."""
        other = copy.copy(self)
        other.tab, other.values = tab, dict(self.values)
        return other

    def request(self, method, path, **options):
        response = self.send(method, path, **options)
        while response.status_code == 202:
            time.sleep(POLL_SECONDS)
            response = self.send("GET", response.headers["Location"])
        response.raise_for_status()
        return response

    def send(self, method, path, **options):
        """The first answer, which for a costly request is 202."""
        url = next(self._urls) + path
        try:
            return self.session.request(method, url, timeout=60, **options)
        except requests.ConnectionError:  # a browser, too, tries again if an idle one has closed
            return self.session.request(method, url, timeout=60, **options)

    def open(self, path, search=""):
        """Go to a page, and take on the initial values of its components."""
        self.set({"_pages_location.search": search})
        self._mount(self.fire("_pages_location.pathname", path)["_pages_content.children"])

    def set(self, values):
        self.values.update(values)

    def fire(self, source, value):
        """Change a property, and run the server's callback that listens to it."""
        self.values[source] = value
        return self._post(self.body(source))

    def upload(self, name, content):
        """Choose a file on the Data page, and use its default columns."""
        self.open("/")
        file = {"name": name, "contents": f"data:;base64,{base64.b64encode(content).decode()}"}
        answer = self.fire("data-request.data", {"change": {"files": [file]}})["data-answer.data"]
        self.set({"dataset.data": answer["choices"]["reference"]})

    def views(self):
        """Those of the pages that have been opened."""
        return [
            name.removesuffix("-answered.id")
            for name in self.values
            if name.endswith("-answered.id")
        ]

    def view(self, name):
        """Draw a page's view for the present values, and return its components."""
        return self._post(self.view_body(name))[f"{name}.children"]

    def view_body(self, name):
        gatherer = next(c for c in self.dependencies if c["output"] == f"{name}.aria-busy")
        values = [self.values.get(_name(i)) for i in gatherer["inputs"] if i["property"] == "value"]
        request = {"data": self.values.get("dataset.data"), "values": values}
        self.set({f"{name}-request.data": request})
        return self.body(f"{name}-request.data")

    def ask(self, panel, action):
        """Send a job panel's request. Iterating then polls for the reports, until the run ends."""

        def reports(body, handle):
            while True:
                report = self._post(body, handle)[f"{panel}-report.data"]
                yield report
                if report["state"] not in ACTIVE:
                    return
                if report["rest_ms"]:
                    time.sleep(report["rest_ms"] / 1000)
                    body, handle = self._send(panel, "resume")
                time.sleep(POLL_SECONDS)

        return reports(*self._send(panel, action))

    def result(self, panel, report):
        """The text that a job panel shows for this report."""
        shown = {"run_id": report["run_id"], "revision": report["revision"]}
        return text_of(self.fire(f"{panel}-shown.data", shown)[f"{panel}-result.children"])

    def _send(self, panel, action):
        source = f"{panel}-request.data"
        self.values[source] = {"panel": panel, "action": action, "ticket": next(self._tickets)}
        if self.tab:
            self.values[source]["tab"] = self.tab
        body = self.body(source)
        return body, self.request("POST", "/_dash-update-component", json=body).json()

    def body(self, source):
        callback = next(
            callback
            for callback in self.dependencies
            if not callback["clientside_function"] and source in map(_name, callback["inputs"])
        )
        output = callback["output"]
        outputs = [
            dict(zip(("id", "property"), name.split(".", 1), strict=True))
            for name in output.strip(".").split("...")
        ]
        return {
            "output": output,
            "outputs": outputs if output.startswith("..") else outputs[0],
            "changedPropIds": [source],
            "inputs": [{**i, "value": self.values.get(_name(i))} for i in callback["inputs"]],
            "state": [{**s, "value": self.values.get(_name(s))} for s in callback["state"]],
        }

    def _post(self, body, handle=None):
        response = self.request("POST", "/_dash-update-component", json=body, params=handle)
        answer = response.json() if response.content else {}
        changed = {
            f"{component}.{name}": value
            for part in ("response", "sideUpdate")
            for component, properties in answer.get(part, {}).items()
            for name, value in properties.items()
        }
        self.values.update(changed)
        return changed

    def _mount(self, node):
        if isinstance(node, list):
            for child in node:
                self._mount(child)
        elif isinstance(node, dict) and "props" in node:
            properties = node["props"]
            self.set({f"{properties.get('id')}.{name}": v for name, v in properties.items()})
            self._mount(properties.get("children"))


def _name(dependency):
    return f"{dependency['id']}.{dependency['property']}"


def text_of(node):
    if isinstance(node, list):  # a marked term stands within its sentence
        has_term = any(isinstance(one, dict) and one.get("type") == "Dfn" for one in node)
        return ("" if has_term else " ").join(map(text_of, node))
    if isinstance(node, dict):
        return text_of(node.get("props", {}).get("children"))
    return "" if node is None else str(node)


def until(reports, *states, seconds=60):
    """The first report in one of these states."""
    deadline = time.monotonic() + seconds
    for report in reports:
        if report["state"] in states:
            return report
        assert time.monotonic() < deadline, f"still {report} after {seconds} s"
    raise AssertionError(f"the run ended as {report}, and never was in {states}")
