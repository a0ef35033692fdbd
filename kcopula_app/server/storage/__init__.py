"""Where users' data live: on disk, or in Redis when several machines share them."""

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.storage.backend import NoRoom, StoreUnavailable
from kcopula_app.server.storage.fence import Forgotten
from kcopula_app.server.storage.formats import PLAIN
from kcopula_app.server.storage.recent import RecentValues
from kcopula_app.server.storage.user_store import UserStore
from kcopula_app.server.users import new_id

_IDLE_SECONDS = config.idle_hours * 3600

# Jobs and their results, which only this release reads.
store = UserStore("data", _IDLE_SECONDS)
# Uploads, which later releases can read. `store` has the same area, so it forgets them too.
lasting = UserStore("data", _IDLE_SECONDS, PLAIN)
# Memoised results have their own area, so that they never push out what cannot be computed again.
grids = UserStore("grids", _IDLE_SECONDS / 24)
# Loaded data and what is made from them, in this process only.
memory = RecentValues(min(_IDLE_SECONDS, 300), config.memory_mb * MEGABYTE)
