"""The private parts of Streamlit that Bootlab leans on. If one of these fails, mend its use before widening the pin."""

import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from unittest.mock import Mock

import pytest
import streamlit
from packaging.requirements import Requirement
from streamlit import config, net_util
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.NewSession_pb2 import CustomThemeConfig
from streamlit.runtime import Runtime, RuntimeConfig, SessionClientDisconnectedError
from streamlit.runtime.app_session import AppSession, AppSessionState, _populate_theme_msg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_session_storage import MemorySessionStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.state import SafeSessionState
from streamlit.runtime.uploaded_file_manager import UploadedFileRec
from streamlit.testing.v1 import AppTest
from streamlit.web.server.server_util import is_url_from_allowed_origins
from streamlit.web.server.starlette.starlette_routes import create_upload_routes
from streamlit.web.server.starlette.starlette_server_config import WEBSOCKET_MAX_SEND_QUEUE_SIZE

from ui.runtime import streamlit_internals as internals

ROOT = Path(__file__).parents[3]
SOURCES = [path for top in ("ui", "pages") for kind in ("py", "css", "js") for path in (ROOT / top).rglob(f"*.{kind}")]
# Test ids, class names and attributes that Streamlit puts on its elements.
HOOKS = re.compile(r"""data-testid=\\?["']?(\w+)|\.(st[A-Z]\w+|st-key-)|\b(data-(?:stale|baseweb|test-[a-z-]+))""")
USED = {"".join(found) for path in SOURCES for found in HOOKS.findall(path.read_text(encoding="utf-8"))}


def test_only_the_tested_release_is_allowed():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    allowed = Requirement(next(line.partition("#")[0] for line in lines if line.startswith("streamlit"))).specifier
    major, minor = map(int, streamlit.__version__.split(".")[:2])
    assert streamlit.__version__ in allowed
    assert f"{major}.{minor + 1}.0" not in allowed and f"{major}.{minor - 1}.99" not in allowed


def test_no_other_module_imports_a_private_part():
    private = re.compile(
        r"^\s*(from|import) streamlit\.(?!typing|delta_generator import DeltaGenerator$)", re.MULTILINE
    )
    assert [path.name for path in SOURCES if private.search(path.read_text("utf-8"))] == ["streamlit_internals.py"]


@cache
def front_end():
    return " ".join(path.read_text("utf-8") for path in Path(streamlit.__file__).with_name("static").rglob("*.js"))


def test_the_front_end_has_every_name_that_styles_and_scripts_use():
    assert {"stMain", "stApp", "st-key-", "data-stale", "data-test-connection-state"} <= USED
    present = set(re.findall(r"""[`"'](st[A-Z]\w+|[A-Z]\w+|st-key-|data-[a-z-]+)[`"' $]""", front_end()))
    assert (USED | {"CONNECTED"}) - present == set()


def test_a_batch_holds_messages_until_its_end():
    def script():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from ui.runtime import streamlit_internals

        context, sent = get_script_run_ctx(), []
        send, context._enqueue = context._enqueue, sent.append
        with streamlit_internals.batched():
            st.text("held")
            during = len(sent)
        context._enqueue = send
        st.text(f"{during} then {len(sent)}, {bool(streamlit_internals.session_id())}")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(internals, "_LONGEST_HOLD", 1e9)
        assert AppTest.from_function(script, default_timeout=120).run().text[0].value == "0 then 1, True"


def test_uploads_arrive_at_the_path_that_is_guarded():
    paths = {route.path for route in create_upload_routes(Mock(), Mock(), "lab") if "PUT" in route.methods}
    assert [internals.UPLOAD_PATH.search(path)["session"] for path in paths] == ["{session_id}"]


@pytest.mark.parametrize(("kept_for", "early", "ends"), [(600, False, False), (600, True, True), (0, False, True)])
def test_a_departed_session_ends_with_its_files(monkeypatch, tmp_path, kept_for, early, ends):
    async def visit():
        files, sessions = MemoryUploadedFileManager("/upload"), MemorySessionStorage(ttl_seconds=kept_for)
        media = MemoryMediaFileStorage("/media")
        runtime = Runtime(RuntimeConfig(str(tmp_path / "app.py"), media, files, session_storage=sessions))
        await runtime.start()
        staying, leaving = (runtime.connect_session(Mock(), {}) for _ in range(2))
        for session in (staying, leaving):
            files.add_file(session, UploadedFileRec("id", "data.csv", "text/csv", session.encode()))
        monkeypatch.setattr(runtime.get_app_session(staying), "request_rerun", rerun := Mock())
        held = runtime.get_app_session(leaving)  # as Streamlit's main loop does
        held.session_state["visitor"] = "their data"
        runtime.get_app_session(staying).session_state["visitor"] = "another's"
        runtime.disconnect_session(leaving)
        assert internals.of_departed_sessions("visitor") == ["their data"] * bool(kept_for)
        assert internals.of_departed_sessions("absent") == []

        internals.end_departed_sessions(early=early)
        expected = {staying} if ends else {staying, held.id}
        assert internals.live_sessions() == expected == {file.decode() for file in internals.uploaded_files()}
        assert ("visitor" not in held.session_state) == ends
        assert internals.is_connected(staying) and not internals.is_connected(leaving)
        internals.run_again(staying)
        assert hasattr(rerun.call_args.args[0], "page_script_hash")
        runtime.stop()
        await runtime.stopped

    monkeypatch.setattr(Runtime, "_instance", None)
    with ThreadPoolExecutor(1) as apart:  # Playwright may have a loop running in this thread
        apart.submit(asyncio.run, visit()).result()


def test_a_run_is_announced_only_when_it_ends_or_is_slow(monkeypatch):
    assert {"_state", "_browser_queue", "_message_enqueued_callback"} <= set(AppSession.__init__.__code__.co_names)
    assert callable(AppSession.flush_browser_queue)
    monkeypatch.setattr(AppSession, "flush_browser_queue", lambda session: ["news"])
    monkeypatch.setattr(internals, "asyncio", Mock())
    monkeypatch.setattr(internals, "time", clock := Mock())
    monkeypatch.setattr(internals, "_left_after_sending", lambda session, messages: messages)
    internals.send_runs_whole()
    session = Mock(_browser_queue=ForwardMsgQueue())
    assert AppSession.flush_browser_queue(session) == []
    session._browser_queue.enqueue(ForwardMsg())

    def flushed(state, at):
        session._state, clock.monotonic.return_value = state, at
        return bool(AppSession.flush_browser_queue(session))

    running, resting = AppSessionState.APP_IS_RUNNING, AppSessionState.APP_NOT_RUNNING
    moments = [(running, 0), (running, 0.1), (resting, 0.2), (running, 5), (running, 6)]
    assert [flushed(*moment) for moment in moments] == [False, False, True, False, True]
    assert internals.asyncio.get_running_loop().call_later.call_count == 2


@pytest.mark.parametrize(("count", "accepted", "sent"), [(5, 5, 5), (400, 400, 150), (5, 2, 2)])
def test_a_run_goes_at_once_and_streamlit_gets_what_is_left(monkeypatch, tmp_path, count, accepted, sent):
    messages, arrived = [ForwardMsg(hash=str(number)) for number in range(count)], []

    def write(message):
        if len(arrived) == accepted:
            raise SessionClientDisconnectedError
        arrived.append(message)

    async def visit():
        files = MemoryUploadedFileManager("/upload")
        runtime = Runtime(RuntimeConfig(str(tmp_path / "app.py"), MemoryMediaFileStorage("/media"), files))
        await runtime.start()
        session = runtime.get_app_session(runtime.connect_session(Mock(write_forward_msg=write), {}))
        left = internals._left_after_sending(session, list(messages))
        runtime.stop()
        await runtime.stopped
        return left

    monkeypatch.setattr(Runtime, "_instance", None)
    with ThreadPoolExecutor(1) as apart:
        left = apart.submit(asyncio.run, visit()).result()
    assert (arrived, left) == (messages[:sent], messages[sent:])
    assert WEBSOCKET_MAX_SEND_QUEUE_SIZE >= 3 * internals._MOST_AT_ONCE


def test_the_theme_is_read_once(monkeypatch):
    monkeypatch.setattr(config, "get_options_for_section", read := Mock(wraps=config.get_options_for_section))
    internals.read_theme_once()
    first, second = CustomThemeConfig(), CustomThemeConfig()
    for message in (first, second):
        _populate_theme_msg(message)
    assert first == second and read.call_count == 1


def test_widgets_and_scripts_see_the_same_state_when_it_is_read_on_demand(monkeypatch):
    def script():
        import streamlit as st

        st.selectbox("Pet", ["cat", "dog"], key="pet")
        st.number_input("Legs", value=4, key="legs")
        st.text(f"{sorted(st.session_state.items())} {len(st.session_state)} {'tail' in st.session_state.to_dict()}")

    monkeypatch.setattr(SafeSessionState, "filtered_state", SafeSessionState.filtered_state)
    internals.read_state_on_demand()
    app = AppTest.from_function(script, default_timeout=120).run().selectbox[0].select("dog").run()
    assert app.text[0].value == "[('legs', 4), ('pet', 'dog')] 2 False"


def test_another_site_is_refused_without_asking_any_host(monkeypatch):
    asked = Mock(return_value=None)
    monkeypatch.setattr(net_util, "_make_blocking_http_get", asked)
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: None)
    monkeypatch.setattr(net_util, "get_external_ip", net_util.get_external_ip.__wrapped__)  # without its cache
    assert not is_url_from_allowed_origins("http://elsewhere.invalid") and asked.called
    asked.reset_mock()
    internals.never_look_up_own_address()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid") and not asked.called
