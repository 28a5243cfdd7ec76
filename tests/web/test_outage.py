"""The service, when the connection to Neo4j is cut or hangs under a request."""

from tests.support import Service, wait_until


def test_a_request_that_meets_a_fault_gets_its_answer_or_a_503_that_can_be_repeated(db, example, proxy):
    link = {"network": example, "source": "A", "target": "M"}

    def put(trust, **more):
        return service.call("/api/links", "PUT", json=link | {"trust": trust} | more)

    def recover():
        proxy.down = proxy.frozen = False
        proxy.cut_all()
        wait_until(lambda: service.call("/health").status_code == 200)

    with Service() as service:
        cut = proxy.cut_once("after", holding=b"SET e.result")
        assert (put(0.1).json()["added"], cut.is_set()) == (1, True)

        # Only the watch gives this message. Without it, the driver's retries would end in another.
        proxy.cut_once("after", holding=b"SET e.result", stay_down=True)
        refused = put(0.2, write_id="second")
        assert refused.status_code == 503
        assert "The service is waiting for it; try again shortly. The outcome" in refused.json()["error"]
        recover()
        assert put(0.3).json()["revision"] == 4
        assert {"revision": 3, "repeated": True}.items() <= put(0.2, write_id="second").json().items()

        # A write that was refused does not go on when Neo4j is back.
        def freeze(sent):
            proxy.frozen = proxy.frozen or b"MATCH (w:TrustWrite {id: $id})" in sent

        proxy.on_commit = freeze
        assert put(0.4).status_code == 503
        assert service.call("/api/networks").status_code == 503
        proxy.on_commit = lambda sent: None
        recover()
        assert put(0.3).json()["outcome"] == "unchanged"
    assert db.info(network=example).revision == 4
