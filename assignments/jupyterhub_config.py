"""A JupyterHub for one class, on one Linux machine. docs/teaching.md says how to set it up."""

import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent

c = get_config()  # type: ignore[name-defined]  # noqa: F821 (JupyterHub supplies it)

# Reachable from this machine only. Put a web server with HTTPS in front of it.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.ConfigurableHTTPProxy.command = [str(Path(sys.prefix, "bin", "configurable-http-proxy"))]

# Everyone logs in with their own account on this machine, yours included.
c.Authenticator.allowed_users = set((HERE / "logins.txt").read_text("utf-8").lower().split())

c.Spawner.cmd = [str(Path(sys.prefix, "bin", "jupyterhub-singleuser"))]
c.Spawner.environment = {
    "KINLIB_STUDENT_ID": lambda spawner: spawner.user.name,  # where a notebook's id is left blank
    "PATH": f"{sys.prefix}/bin:/usr/local/bin:/usr/bin:/bin",
    "OPENBLAS_NUM_THREADS": "1",  # or each kernel would start a thread for every core
}
c.Spawner.http_timeout = 120  # a whole class starts its servers at once
