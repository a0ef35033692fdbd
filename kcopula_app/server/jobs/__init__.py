"""Long computations, run away from the request that asks for them.

manager          the Dash background callback behind a page's job panel (ui/job_panel.py)
job              a kind of job, and each user's runs of it
tabs             which of a user's tabs want each run
records          what is stored about a run: its task, progress and outcome
queue            the one list of waiting and running jobs that all processes share
worker, cluster  the threads that serve the queue, in the dashboard or under Celery
run              what a job's function may do: report, publish, split and be cancelled
"""

from kcopula_app.server.jobs.cost import Cost
from kcopula_app.server.jobs.deferral import expect
from kcopula_app.server.jobs.job import Job
from kcopula_app.server.jobs.records import Outcome
from kcopula_app.server.jobs.run import Run, checkpoint
