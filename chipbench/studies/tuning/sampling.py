"""The next settings to try, from Optuna's tree-structured Parzen estimator."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import optuna

from chipbench.plugin.options import Value
from chipbench.studies.tuning.space import Domain, Range, Space

Settings = Mapping[str, Value]

_RANDOM_TRIALS = 8
"""Tried before the estimator takes over: more explore the space better, and leave fewer trials to home in."""
_PATIENCE = 5, 500
"""Draws in a row that bring nothing new, before the estimator gives way to chance, and chance gives up."""


def propose(
    space: Space, tried: Sequence[tuple[Settings, float]], number: int, seed: int, is_new: Callable[[Settings], bool]
) -> list[Settings]:
    """Up to ``number`` new settings; fewer once the space is used up. A lower value in ``tried`` is better.

    Optuna keeps nothing between calls, since a new best solution changes the value of every earlier trial. So the
    same runs always lead to the same proposals, which is all that resuming takes.
    """
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    distributions = {name: _distribution(domain) for name, domain in space.items()}
    seed = (seed * 10_007 + len(tried)) % 2**32
    with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
        estimator = optuna.samplers.TPESampler(seed=seed, n_startup_trials=_RANDOM_TRIALS, constant_liar=True)
    found: list[Settings] = []
    for sampler, patience in zip((estimator, optuna.samplers.RandomSampler(seed)), _PATIENCE, strict=True):
        study, misses = optuna.create_study(sampler=sampler), 0
        for settings, value in tried if sampler is estimator else ():
            params = {name: _encoded(space[name], each) for name, each in settings.items()}
            study.add_trial(optuna.trial.create_trial(params=params, distributions=distributions, value=value))
        while len(found) < number and misses < patience:
            drawn = study.ask(distributions).params
            settings = {name: _decoded(domain, drawn[name]) for name, domain in space.items()}
            fresh = settings not in found and is_new(settings)
            found += [settings] if fresh else []
            misses = 0 if fresh else misses + 1
    return found


def _distribution(domain: Domain) -> Any:
    if not isinstance(domain, Range):
        return optuna.distributions.CategoricalDistribution(range(len(domain)))
    kind = optuna.distributions.IntDistribution if domain.whole else optuna.distributions.FloatDistribution
    return kind(*domain.ends, log=domain.log)


def _encoded(domain: Domain, value: Value) -> Value:
    return value if isinstance(domain, Range) else domain.index(value)


def _decoded(domain: Domain, drawn: Any) -> Value:
    return domain.rounded(drawn) if isinstance(domain, Range) else domain[drawn]
