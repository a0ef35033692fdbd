"""Long computations, run away from the request that asks for them.

manager, job     the Dash background callback behind a page's job panel, and a kind of such job
deferral         any other request that turns out to be costly; deferred_answers is its HTTP
runs, tabs       starting a run within the limits, and which of a user's tabs want it
roster, records  the list of unfinished runs that all processes share, and what is stored of each
workers          who takes the steps of the work: local, or cluster
local            one machine: its lane_threads, and a side_process for long and large jobs
cluster          Celery: broker has its settings, and cluster_worker is the process of one lane
execution, run   taking one step, and what a job's function may do meanwhile
cost, room       estimates of time and memory, and the bounds that follow from them
upkeep           ends what nobody waits for, and counts the workers
"""

from kcopula_app.server.jobs.cost import Cost
from kcopula_app.server.jobs.deferral import expect
from kcopula_app.server.jobs.job import Job
from kcopula_app.server.jobs.records import Outcome
from kcopula_app.server.jobs.run import Run, checkpoint
