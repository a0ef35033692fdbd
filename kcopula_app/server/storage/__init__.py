"""Where users' data live: on disk, or in Redis when several machines share them."""

from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.storage.backend import NoRoom, StoreUnavailable
from kcopula_app.server.storage.fence import Forgotten
from kcopula_app.server.storage.formats import PLAIN
from kcopula_app.server.storage.recent import RecentValues
from kcopula_app.server.storage.user_store import UserStore
from kcopula_app.server.users import new_id

_IDLE_SECONDS = config.idle_hours * 3600

store = UserStore("data", _IDLE_SECONDS, config.store_mb)
# Uploads, which later releases can read. `store` has the same area, so it sweeps and forgets them.
lasting = UserStore("data", _IDLE_SECONDS, config.store_mb, PLAIN)
# Memoised results have their own area, so that they never push out what cannot be computed again.
grids = UserStore("grids", _IDLE_SECONDS / 24, config.cache_mb)
memory = RecentValues(min(_IDLE_SECONDS, 300), config.memory_mb * MEGABYTE)
