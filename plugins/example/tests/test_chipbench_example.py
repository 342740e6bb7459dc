"""Install the package first: pip install -e ."""

import chipbench


def test_it_conforms():
    assert chipbench.check_solver("example") == []
