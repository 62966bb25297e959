import fuzzytp
from tests.support.proofs import close
from tests.support.tables import triangular_problem


def compared(problem, **options):
    return fuzzytp.solve(**problem, **options, analyses=["rankings"]).analyses["rankings"]


def test_each_result_is_that_of_solving_under_its_ranking():
    problem = triangular_problem(4)
    report = compared(problem, ranking="centroid")
    plans = []
    for row in report["results"]:
        alone = fuzzytp.solve(**problem, ranking=row["ranking"])
        plans.append({shipment[:2]: shipment.quantity for shipment in alone.shipments})
        moved = (
            sum(abs(plans[0].get(lane, 0) - plans[-1].get(lane, 0)) for lane in {*plans[0], *plans[-1]}) / 2
        )
        assert (row["total_cost"], row["moved_volume"]) == close((alone.total_cost, moved))
        assert row["fuzzy_cost"] == alone.document["fuzzy_cost"]
    shared = {lane: min(plan.get(lane, 0) for plan in plans) for lane in plans[0]}
    assert report["results"][0]["ranking"] == report["main"] == "centroid"
    assert {(x["source"], x["destination"]): x["quantity"] for x in report["shared_shipments"]} == {
        lane: quantity for lane, quantity in shared.items() if quantity
    }


def test_rankings_that_do_not_suit_the_problem_are_skipped_with_a_reason():
    report = compared({"costs": [[{"lr": [5, 1, 1], "right": "cauchy"}]], "supply": [2], "demand": [2]})
    assert [row["ranking"] for row in report["results"]] == ["yager", "graded_mean", "cautious"]
    reasons = {row["ranking"]: row["reason"] for row in report["skipped"]}
    assert "same as yager" in reasons["hexadecagonal"]
    assert "undefined" in reasons["centroid"]
    assert "scale" in reasons["lr_flat"]


def test_a_doubled_main_plan_is_compared_on_the_true_scale():
    report = compared({"costs": [[1, 2]], "supply": [5], "demand": [2, 3]}, ranking="lr_flat")
    assert {row["moved_volume"] for row in report["results"]} == {0}
