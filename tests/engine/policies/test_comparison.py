from dataclasses import replace

from reliability.life import Weibull
from reliability.policies import POLICIES, Costs, Durations, Effect, Options, Problem, compare

PROBLEM = Problem(Weibull(3, 100), Costs(preventive=10, failure=90, repair=5), present_interval=70)


def test_policies_that_lack_an_input_are_listed_with_it():
    comparison = compare(PROBLEM)
    compared = [result.policy for result in comparison.results]
    assert compared == ["run_to_failure", "age", "block", "minimal_repair", "repair_cost_limit"]
    assert comparison.missing["imperfect"] == "costs.overhaul"
    assert comparison.missing["repair_time_limit"] == "durations.repair"
    assert {*compared, *comparison.missing} == set(POLICIES)


def test_every_policy_is_compared_when_everything_is_given():
    problem = replace(PROBLEM, costs=Costs(10, 90, 5, 50, 1, 2), durations=Durations(repair=3))
    comparison = compare(problem, Options(Effect("age_reduction", rho=0.5), renewal_probability=0.5))
    assert [result.policy for result in comparison.results] == list(POLICIES)
    assert all(result.present.interval == 70 for result in comparison.results[1:])


def test_only_a_policy_that_fits_the_asset_can_be_the_best():
    comparison = compare(PROBLEM)
    assert comparison.best("as_old").cost_rate < comparison.best("as_new").cost_rate
    assert (comparison.best("as_new").policy, comparison.best("as_old").policy) == ("age", "minimal_repair")
    assert comparison.best("hidden") is None


def test_running_to_failure_wins_a_tie_unless_a_floor_forbids_it():
    random = replace(PROBLEM, law=Weibull(1, 100))
    assert compare(random).best("as_new").policy == "run_to_failure"
    assert compare(replace(random, min_reliability=0.9)).best("as_new").policy == "age"


def test_highest_availability_is_the_best():
    problem = replace(PROBLEM, durations=Durations(1, 20), objective="availability")
    assert compare(problem).best("as_new").policy == "age"
