import pytest

from dashboard.settings import VARIABLES, SettingError, Settings, read_settings
from tests.dashboard.server.servers import ROOT


def test_an_empty_variable_takes_its_default_and_strangers_are_left_alone():
    strangers = {"PARISIAN_CHROMIUM": "x", "PARISIAN_SERVICE_HOST": "x", "PARISIAN_PORT": "x"}
    assert read_settings({"PARISIAN_WORKERS": " ", **strangers}) == Settings()


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("prefix", "lab", "/lab/"),
        ("prefix", "/course/lab/", "/course/lab/"),
        ("prefix", "/", "/"),
        ("embed", "https://A.test/, http://*.b.test:81", ("https://a.test", "http://*.b.test:81")),
        ("embed", "*", ("*",)),
        ("work_seconds", "2.5", 2.5),
        ("slow_queue", "0", 0),
        ("log_level", "DEBUG", "debug"),
    ],
)
def test_a_variable_is_read(name, text, value):
    assert getattr(read_settings({f"PARISIAN_{name.upper()}": text}), name) == value


@pytest.mark.parametrize(
    ("name", "text", "remedy"),
    [
        ("PREFIX", "https://a.test/lab", "such as /parisian/"),
        ("PREFIX", "/../x", "such as /parisian/"),
        ("EMBED", "yes", "origins with no path"),
        ("EMBED", "https://a.test; script-src *", "origins with no path"),
        ("WORK_SECONDS", "nan", "a number from 0.1 to 600"),
        ("WORKERS", "1.5", "a whole number from 1 to 64"),
        ("LOG_LEVEL", "loud", "debug, info"),
        ("WORKER", "4", "Did you mean PARISIAN_WORKERS"),
    ],
)
def test_a_wrong_variable_is_named_with_its_remedy(name, text, remedy):
    with pytest.raises(SettingError, match=f"^PARISIAN_{name} is .*{remedy}"):
        read_settings({f"PARISIAN_{name}": text})


def test_the_host_s_number_of_workers_is_the_default():
    assert read_settings({"WEB_CONCURRENCY": "1", "PARISIAN_WORKERS": ""}).workers == 1
    assert read_settings({"WEB_CONCURRENCY": "lots", "PARISIAN_WORKERS": "3"}).workers == 3
    with pytest.raises(SettingError, match=r"^WEB_CONCURRENCY is 'lots'"):
        read_settings({"WEB_CONCURRENCY": "lots"})


def test_the_manual_lists_every_variable():
    manual = (ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")
    assert [name for name in VARIABLES if f"| `{name}` |" not in manual] == []
