# The public names. Editors and type checkers read this file, and so does __init__.py.

from .api import ask as ask
from .api import batch as batch
from .api import check as check
from .api import compare as compare
from .api import connect as connect
from .api import explain as explain
from .api import infer as infer
from .api import rank as rank
from .api import solve as solve
from .errors import DatabaseError as DatabaseError
from .errors import DownloadError as DownloadError
from .errors import InputError as InputError
from .errors import TrustGraphError as TrustGraphError
from .errors import UnavailableError as UnavailableError
from .errors import UnknownNameError as UnknownNameError
from .errors import UnknownOutcomeError as UnknownOutcomeError
from .evaluation.run import evaluate as evaluate
from .exports import export as export
from .ingest.read import preview as preview
from .ingest.read import read as read
from .model.answer import Answer as Answer
from .model.assessment import Assessment as Assessment
from .model.batch import BatchRow as BatchRow
from .model.batch import ScoreRow as ScoreRow
from .model.batch import VerdictRow as VerdictRow
from .model.caveats import Caveat as Caveat
from .model.check import Check as Check
from .model.comparison import Comparison as Comparison
from .model.edit import Edit as Edit
from .model.evaluation import Evaluation as Evaluation
from .model.explanation import Explanation as Explanation
from .model.inference import Inference as Inference
from .model.inquiry import Inquiry as Inquiry
from .model.network import Link as Link
from .model.network import Network as Network
from .model.opinion import Opinion as Opinion
from .model.path import TrustPath as TrustPath
from .model.preview import Preview as Preview
from .model.query import QoT as QoT
from .model.query import Query as Query
from .model.ranking import Ranking as Ranking
from .render.pictures import plot as plot
from .service.database import Database as Database

__version__: str
