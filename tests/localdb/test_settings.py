"""What extra.conf leads to, short of a start. Nothing here listens off loopback."""

import socket

import pytest

from trustgraph import DatabaseError
from trustgraph.localdb import PrivateServer
from trustgraph.localdb.config import write_settings
from trustgraph.localdb.connectors import Address, bolt_uri, browser_url, choose_ports, wanted_connectors
from trustgraph.localdb.extra import Extra
from trustgraph.localdb.jvm import jvm_options

GIB = 1 << 30
TLS = "server.bolt.tls_level=required\ndbms.ssl.policy.bolt.enabled=TRUE"


@pytest.fixture
def read(write):
    return lambda content: Extra.read(write(content, "extra.conf"))


def written(extra):
    write_settings(extra, "2026.08.1", wanted_connectors(extra))
    return extra.file.with_name("neo4j.conf").read_text().splitlines()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_the_syntax_is_javas_in_any_usual_encoding(read, encoding, capsys):
    lines = [
        *("a.b=0", "# c.d=é", "! c.d=1", "", "  a.b = é ", "e.f: x=y", "g.h 2", "i.j=one,\\", "   two"),
        *(r"k.l=C\:\\data\u00e9", "remember: raise the heap", "[memory]"),
    ]
    extra = read("\r\n".join(lines).encode(encoding))
    assert extra.settings == {"a.b": "é", "e.f": "x=y", "g.h": "2", "i.j": "one,two", "k.l": "C:\\dataé"}
    assert r"k.l=C:\\data\u00e9" in written(extra)
    notices = capsys.readouterr().err.splitlines()
    assert [f"line {number} is ignored" in notice for number, notice in zip((11, 12), notices, strict=True)] == [1, 1]


def test_a_windows_path_keeps_its_backslashes(read):
    extra = read("a.b=C:\\Users\\tom\\\nc.d=1")
    assert extra.settings == {"a.b": "C:\\Users\\tom\\", "c.d": "1"}


def test_a_file_in_two_encodings_is_refused(read):
    with pytest.raises(DatabaseError, match=r"line 2: .* Save it as UTF-8"):
        read(b"a.b=1\n" + "c.d=2\n".encode("utf-16-le"))


@pytest.mark.parametrize("size", ["2GiB", "2g", "2 GB", "2048mb", "2,048M", "2097152KiB", "2147483648", "2.0G"])
def test_a_heap_size_may_be_written_as_neo4j_allows(read, size):
    assert "-Xmx2147483648" in jvm_options(read(f"server.memory.heap.max_size={size}"), GIB)


def test_an_initial_heap_raises_the_default_maximum(read):
    options = jvm_options(read("server.memory.heap.initial_size=1.5g"), GIB)
    assert {"-Xms1610612736", "-Xmx1610612736"} <= set(options)


def test_java_options_add_up_and_may_choose_the_collector(read):
    extra = read('server.jvm.additional=-XX:+UseG1GC -Xss2m\ndbms.jvm.additional=-Dx="a b"')
    options = jvm_options(extra, GIB)
    assert options[-3:] == ["-XX:+UseG1GC", "-Xss2m", "-Dx=a b"]
    assert "-XX:+UseParallelGC" not in options


@pytest.mark.parametrize(
    ("text", "uri", "browser"),
    [
        ("server.bolt.listen_address=:1\nserver.http.listen_address=:2", "bolt://127.0.0.1:1", "http://127.0.0.1:2"),
        ("dbms.connector.bolt.listen_address=[::1]:1", "bolt://[::1]:1", "http://127.0.0.1:0"),
        ("server.bolt.listen_address=::1:1", "bolt://[::1]:1", "http://127.0.0.1:0"),
        ("server.default_listen_address=::1", "bolt://[::1]:0", "http://[::1]:0"),
        ("server.http.listen_address=localhost", "bolt://127.0.0.1:0", "http://localhost:7474"),
        ("server.http.enabled=false\nserver.https.enabled=true", "bolt://127.0.0.1:0", "https://127.0.0.1:7473"),
        (f"server.http.enabled=false\n{TLS}", "bolt+ssc://127.0.0.1:0", ""),
    ],
)
def test_we_connect_where_and_how_it_listens(read, text, uri, browser, capsys):
    extra = read(text)
    connectors = wanted_connectors(extra)
    assert (bolt_uri(extra, connectors), browser_url(connectors).removesuffix("/browser/")) == (uri, browser)
    assert not capsys.readouterr().err


def test_an_address_off_loopback_is_announced(read, capsys):
    extra = read("server.default_listen_address=0.0.0.0\nserver.bolt.listen_address=:7000")
    assert {"server.bolt.listen_address=0.0.0.0:7000", "server.bolt.advertised_address=127.0.0.1:7000"} <= set(
        written(extra)
    )
    assert "Other machines can reach" in capsys.readouterr().err


def test_a_setting_of_neo4js_start_script_is_said_to_be_ignored(read, capsys):
    read("server.logs.gc.enabled=true")
    assert "server.logs.gc.enabled is ignored" in capsys.readouterr().err


def test_a_fixed_port_is_kept_from_other_connectors_and_refused_if_taken(read):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        extra = read(f"server.http.listen_address=:{port}")
        with pytest.raises(DatabaseError, match=rf"server\.http\.listen_address cannot be 127\.0\.0\.1:{port}"):
            choose_ports(extra, wanted_connectors(extra), {})
    chosen = choose_ports(extra, wanted_connectors(extra), {"bolt": port})
    assert chosen["http"] == Address("127.0.0.1", port) != chosen["bolt"]


def test_other_machines_are_not_let_in_without_a_password_by_default(read):
    with pytest.raises(DatabaseError, match=r"server\.default_listen_address .* no password"):
        wanted_connectors(read("server.default_listen_address=0.0.0.0\ndbms.security.auth_enabled=false"))


@pytest.mark.parametrize(
    "text",
    [
        "server.bolt.enabled=False",
        "initial.dbms.default_database=trust",
        "server.bolt.tls_level=REQUIRED",
        f"dbms.ssl.policy.bolt.client_auth=REQUIRE\n{TLS}",
        "server.bolt.listen_address=7687",
        "server.bolt.listen_address=bolt://localhost:7687",
        "server.http.listen_address=:70000",
        "server.default_listen_address=localhost:7687",
        "server.memory.heap.max_size=4g # more",
        "server.memory.heap.initial_size=2g\nserver.memory.heap.max_size=1g",
        'server.jvm.additional=-Dx="a',
        "server.directories.data=donn\\u00e9es",
    ],
)
def test_what_cannot_be_supported_is_refused_by_name_before_the_start(tmp_path, text):
    server = PrivateServer(tmp_path)
    (server.folder / "conf").mkdir(parents=True)
    (server.folder / "conf" / "extra.conf").write_text(text)
    with pytest.raises(DatabaseError, match=rf"extra\.conf.* {text.partition('=')[0]}"):
        server.start()
    assert not server.log.exists()
