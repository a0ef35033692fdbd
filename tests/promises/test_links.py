"""Links made for release 0.1.0, with their settings and numbers. These never change.

Only the recorded settings are compared, so a later release may add more. Where a link gives no
`events_per_year`, its rate of 1 is held by the return periods. adapter.py opens the links.
"""

import pytest

from tests.promises import adapter

CLASS_SAMPLE = "data=simulated&data_family=clayton&data_tau=0.5&data_n=150&data_seed=11"
GUMBEL = "data=simulated&data_family=gumbel&data_tau=0.5&data_n=120&data_seed=3"

IN_THE_MANUAL = [
    f"/?v=1&{CLASS_SAMPLE}&data_margins=exponential",
    f"/bandwidth?v=1&method=e,ll&{CLASS_SAMPLE}",
    f"/bandwidth?v=1&method=e,ll&bandwidth_ll=0.5&{CLASS_SAMPLE}",
    "/lab?v=1&lesson=bandwidth&family=frank&tau=0.25",
    "/lab?v=1&lesson=bandwidth&family=frank&tau=0.25&n=1200",
    "/lab?v=1",
    "/lab?v=1&family=frank&tau=0.25",
    "/lab?v=1&family=gumbel&zoom=square",
    "/lab?v=1&lesson=estimators&family=normal",
    "/lab?v=1&lesson=estimators&family=normal&margins=exponential",
    "/test?v=1&family=frank&data=simulated&data_family=gumbel&data_tau=0.25&data_n=150&data_seed=1",
    "/lab?v=1&lesson=power",
    "/lab?v=1&lesson=power&true_family=plackett",
    "/test?family=frank&method=lls&statistic=cm",
    "/compare?view=density&axes=normal&data=tips",
    "/bandwidth?method=ll,lls&bandwidth_lls=0.4&data=simulated&data_tau=0.75&data_seed=2",
]

HANDED_OUT = [
    "/?v=1&data=stocks",
    "/?v=1&data=simulated&data_family=student&data_df=2&data_tau=-0.3&data_margins=normal",
    "/compare?v=1",
    "/compare?v=1&family=clayton&flip=both&fit=mpl&view=contours&method=e,lls&data=gapminder",
    "/compare?v=1&family=student&df=7&view=surfaces&method=t,se&bandwidth=paper&slice=0.25"
    "&slice_method=t&seed=7&data=iris",
    "/compare?reference=true&view=density&method=mr&data=simulated&data_flip=y&data_tau=-0.4",
    "/bandwidth?v=1",
    "/bandwidth?v=1&reference=fit&family=gumbel&flip=none&fit=tau-b&method=mrs,t,beta,plain"
    "&bandwidth_t=paper&bandwidth_plain=0.2&alpha=0.25&slice=lower&data=tips",
    "/bandwidth?method=mr,se,inverse&bandwidth_mr=0.3&bandwidth_se=0.5&margins=kernel"
    f"&margin_bandwidth=0.4&slice=antidiagonal&{GUMBEL}",
    "/test?v=1&family=clayton&flip=both&fit=mpl&method=t&bandwidth=paper&statistic=ks"
    f"&n_resamples=49&seed=7&student_df=9&{GUMBEL}",
    "/test?v=1&family=student&df=fit&student_df=fit&method=mr&bandwidth=0.2&statistic=q"
    "&n_resamples=19&data=stocks",
    "/test?family=gumbel&method=e&fit=tau-b&n_resamples=49&data=iris",
    "/test?v=1&family=none-such&method=beta&n_resamples=19",
    "/apply?v=1",
    f"/apply?v=1&n_resamples=99&{GUMBEL}",
    f"/apply?n_resamples=99&{GUMBEL}",
    f"/apply?v=1&family=best&x=100&y=50&n_resamples=99&{GUMBEL}",
    f"/apply?v=1&family=normal&unit=quantile&x=0.9&y=0.8&n_resamples=99&{GUMBEL}",
    f"/apply?unit=value&x=1.5&y=2&event=either&axes=periods&n_resamples=99&{GUMBEL}"
    "&data_margins=exponential",
    "/apply?v=1&tail=lower&unit=quantile&x=0.05&y=0.05&events_per_year=252&n_resamples=99",
    "/apply?unit=period&x=0.5&y=1&events_per_year=12&family=joe&flip=both&fit=mpl&method=mr"
    "&bandwidth=0.1&statistic=ks&n_resamples=49&seed=7&student_df=9&n_scenarios=500",
]


@pytest.mark.usefixtures("user")
@pytest.mark.parametrize("link", [*IN_THE_MANUAL, *HANDED_OUT])
def test_a_link(link, as_recorded):
    as_recorded(adapter.open_link(link))


def test_the_routes_stay():
    routes = {"/", "/compare", "/bandwidth", "/test", "/apply", "/lab", "/method"}
    assert routes <= set(adapter.page_modules())
