"""The backend of one machine, in a folder that only this account can read."""

from kcopula_app.server.storage.disk.data_folder import area_folder, private_folder
from kcopula_app.server.storage.disk.values import DiskBackend
