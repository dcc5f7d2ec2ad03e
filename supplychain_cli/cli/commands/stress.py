"""`supplychain stress`."""

from typing import Annotated

import typer

from supplychain_cli.cli.console import emit
from supplychain_cli.cli.defending import (
    SECONDS,
    AllOption,
    JobsOption,
    NoiseOption,
    PlanArgument,
    SamplesOption,
    TimedWork,
    TimeLimitOption,
    open_subject,
    variation_of,
)
from supplychain_cli.cli.options import JsonOption, RunArgument, option


def stress(
    context: typer.Context,
    folder: RunArgument,
    plan: PlanArgument = None,
    demand_noise: NoiseOption = None,
    samples: SamplesOption = None,
    seed: Annotated[int, option("--seed N", "The same seed gives the same draws.", least=0)] = 0,
    time_limit: TimeLimitOption = SECONDS,
    jobs: JobsOption = None,
    everything: AllOption = False,
    as_json: JsonOption = False,
) -> None:
    """Lose each of a plan's sites in turn, and try it on random demand."""
    work = TimedWork(context, time_limit, jobs)
    variation = variation_of(demand_noise, samples)
    with work.effort() as effort:
        from supplychain_cli.account.lead import title_of
        from supplychain_cli.account.stress import stress_account
        from supplychain_cli.account.style import Style
        from supplychain_cli.cli.text import tell
        from supplychain_cli.decide.defend import stress as stressing
        from supplychain_cli.decide.defend.samples import Noise

        subject = open_subject(folder, plan, effort)
        noise = None if variation is None else Noise(variation, samples or Noise.draws, seed)
        result = stressing.stress(subject, effort, noise)
    if as_json:
        emit(stressing.stress_json(result))
    else:
        style = Style(subject.run.case, everything=everything)
        title = title_of(result.plan, "with each open site lost in turn", style)
        tell([title, *stress_account(result, style)], everything)
    raise typer.Exit(work.exit_code)
