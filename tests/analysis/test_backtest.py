import numpy as np
import pandas as pd
import pytest

from tests.analysis.reference import W, best_value, by_definition, market
from wowa_xl.analysis.backtest import backtest
from wowa_xl.errors import InfeasibleError, InputError


def test_the_books_of_a_small_history():
    returns = pd.DataFrame(
        {"A": [0.1, 0.1, 0.2, -0.5, 0.0], "B": [0.0, 0.0, 0.0, 0.1, 0.3], "Index": [0, 0, -0.1, 0.1, 0.2]}
    )
    result = backtest(
        returns, "neutral", window=2, rebalance=2, max_weight=0.75, costs=0.01, benchmark="Index"
    )
    assert result.weights.to_numpy().tolist() == [[0.75, 0.25], [0.25, 0.75]]
    assert list(result.weights.index) == [1, 3]
    # 0.99 is invested. A's 0.75 grows to 0.9 and falls to 0.45, while B's 0.25 becomes 0.275.
    turnover = 2 * (0.45 / 0.725 - 0.25)
    growth = 0.99 * np.array([1.15, 0.725, 0.725 * (1 - 0.01 * turnover) * (1 + 0.75 * 0.3)])
    equal = 0.99 * np.array([1.1, 0.85, 0.85 * (1 - 0.01 * 0.25 / 0.85) * 1.15])
    assert pytest.approx(np.array([growth, equal, [0.9, 0.99, 1.188]])) == result.growth.to_numpy().T
    assert result.decisions.turnover.tolist() == pytest.approx([1, turnover])
    table, earned = result.table, growth / [1, *growth[:-1]] - 1
    assert table.max_drawdown.tolist() == pytest.approx([1 - 0.725 / 1.15, 1 - 0.85 / 1.1, 0.1])
    assert table.loc[
        "WOWA", ["growth", "wowa", "relative_wowa", "turnover", "costs"]
    ].tolist() == pytest.approx(
        [growth[-1], earned.mean(), earned.mean() - 0.2 / 3, turnover, 1 - 0.99 * (1 - 0.01 * turnover)]
    )


def test_each_decision_is_optimal_from_the_drifted_weights():
    returns, start, chances = market(), np.array([0.1, 0.2, 0.3, 0.4]), 0.5 ** (np.arange(15, -1, -1) / 6)
    result = backtest(
        returns, W, window=16, rebalance=5, half_life=6, holdings=start, costs=0.01, max_turnover=0.3
    )
    money, capital = start, []
    for row in range(16, 40):
        if (date := returns.index[row - 1]) in result.weights.index:
            held, weights, past = (
                money / money.sum(),
                result.weights.loc[date].to_numpy(),
                returns[row - 16 : row],
            )
            traded = np.abs(weights - held).sum()
            best = best_value(past, W, chances, held=held, cost=0.01 / 5, turnover=0.3)
            assert by_definition(past @ weights, W, chances) - traded * 0.01 / 5 == pytest.approx(
                best, abs=1e-8
            )
            assert traded <= 0.3 + 1e-9
            money = weights * money.sum() * (1 - 0.01 * traded)
        money = money * (1 + returns.iloc[row].to_numpy())
        capital.append(money.sum())
    assert len(result.weights) == 5
    assert result.growth["WOWA"].tolist() == pytest.approx(capital)
    assert result.table.wowa["WOWA"] == pytest.approx(
        by_definition(np.divide(capital, [1, *capital[:-1]]) - 1, W)
    )


@pytest.mark.parametrize("first_changed", [20, 21, 28])
def test_changing_the_future_changes_no_earlier_decision(first_changed):
    returns, other = market(), market()  # a copy may be laid out otherwise, which changes the last digit
    other.iloc[first_changed:] = -3 * market(seed=1).iloc[first_changed:, ::-1].to_numpy()
    options = {
        "window": 12,
        "rebalance": 4,
        "half_life": 9,
        "costs": 0.002,
        "max_turnover": 0.5,
        "benchmark": "B",
    }
    before, after = backtest(returns, **options), backtest(other, **options)
    last_known = returns.index[first_changed - 1]
    assert before.weights[:last_known].equals(after.weights[:last_known])
    assert before.returns[:last_known].equals(after.returns[:last_known])
    next_decision = len(before.weights[:last_known])
    assert np.abs(before.weights - after.weights).iloc[next_decision].max() > 0.01


def test_probabilities_weight_the_window_and_not_the_record():
    returns, p = market(), np.linspace(1, 9, 40)
    result = backtest(returns, W, p, window=30, rebalance=10)
    assert result.decisions.value.iloc[0] == pytest.approx(best_value(returns[:30], W, p[:30]), abs=1e-8)
    assert result.table.wowa["WOWA"] == pytest.approx(by_definition(result.returns["WOWA"], W))


def test_an_infeasible_date_trades_nothing_and_says_so():
    returns = pd.DataFrame({"A": [-0.1, -0.1, 0.3, 0.1, -0.5, -0.1, 0.1], "B": [0, 0, 0.02, 0.02, 0, 0, 0]})
    result = backtest(
        returns, "neutral", window=2, rebalance=2, min_return=0.01, max_weight=0.5, max_turnover=0.1
    )
    assert result.decisions.status.tolist() == ["infeasible", "optimal", "infeasible"]
    assert result.returns["WOWA"].tolist()[:2] == [0, 0]
    assert result.weights.iloc[2].tolist() == pytest.approx([0.225 / 0.725, 0.5 / 0.725])
    assert result.decisions.turnover.tolist() == [0, 1, 0]
    assert result.warnings[0].startswith("2 of 3 solves are infeasible (1 and 5). Nothing is traded")


def test_capital_outside_the_budget_earns_nothing():
    returns = pd.DataFrame({"A": [0.1, 0.1, 0.2, 0.5]})
    assert backtest(returns, window=2, rebalance=9, budget=0.5).growth["WOWA"].tolist() == pytest.approx(
        [1.1, 1.4]
    )


def test_ruin_ends_the_backtest():
    returns = pd.DataFrame({"A": [0.1, 0.1, 0.1, -0.6, 0.1, 0.1], "B": 0.0})
    result = backtest(returns, "neutral", window=2, rebalance=1, min_weight=-1)
    assert result.growth["WOWA"].tolist() == pytest.approx([1.2, 0])
    assert result.warnings == ("WOWA lost all its capital at 3. The backtest ends there.",)


@pytest.mark.parametrize(
    ("count", "spacing", "expected"),
    [
        (1100, "B", (504, 21)),
        (230, "W", (104, 4)),
        (124, "MS", (60, 1)),
        (12, "B", (6, 1)),
        (72, None, (36, 3)),
    ],
)
def test_the_schedule_suits_the_history(count, spacing, expected):
    dates = spacing and pd.date_range("2010-01-01", periods=count, freq=spacing)
    result = backtest(pd.DataFrame({"A": np.resize([0.01, -0.01], count)}, dates), "neutral")
    assert (result.window, result.rebalance) == expected


@pytest.mark.parametrize(
    ("returns", "options", "message"),
    [
        (market(11), {}, "at least 12 periods"),
        (market(), {"window": 40}, "from 2 to 39, not 40"),
        (market(), {"rebalance": 0}, "rebalance"),
        (market()[::-1], {}, "2018-03-01 comes after 2018-04-01"),
        (market()[::-1].rename(index=str), {}, "oldest scenario first"),
        (100 * market(), {}, "as fractions"),
        (market(), {"p": [0] * 20 + [1] * 20}, "window up to 2016-08-01 is 0"),
        (market(), {"p": [1] * 40, "half_life": 3}, "not both"),
    ],
)
def test_refuses(returns, options, message):
    with pytest.raises(InputError, match=message):
        backtest(returns, **options)


def test_limits_that_never_hold_are_an_error():
    with pytest.raises(InfeasibleError, match="No window has an optimum"):
        backtest(market(), rebalance=10, max_weight=0.1)
