"""The learned metric's model is kept with its network, under the fingerprint of the links that it was trained on."""

from trustgraph import progress
from trustgraph.errors import DatabaseError
from trustgraph.metrics.table import METRICS
from trustgraph.model.inquiry import Inquiry
from trustgraph.model.network import Network
from trustgraph.model.query import Query
from trustgraph.service.supply import Supply
from trustgraph.store import models


def provide(supply: Supply, whole: Network, asked: Query | Inquiry) -> None:
    """If the question needs a model, give the network its own. With none kept, or any link changed, train one."""
    if isinstance(asked, Inquiry) and METRICS[asked.metric].learns:
        whole.cached("model provided", lambda: _provide(supply, whole))


def _provide(supply: Supply, whole: Network) -> None:
    from trustgraph.metrics.learned import Learner
    from trustgraph.metrics.learned.model import Model

    # The model does not look at times.
    key = whole.name, whole.fingerprint(with_times=False)
    kept = supply.connection.read(lambda work: models.kept(work, *key))
    model = Model.from_bytes(kept) if kept else None
    learner = Learner.of(whole, model)
    if model is None and supply.keeps_models:
        try:
            supply.connection.write(lambda work: models.keep(work, *key, learner.model.to_bytes()))
        except DatabaseError as error:
            # Someone who may only read still gets their answer.
            progress.say(f"The model could not be kept, and will be trained again next time: {error}")
