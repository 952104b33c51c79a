import pytest
from scipy import stats

import bayesfoa as bf


@pytest.mark.parametrize("density", [stats.norm([0.5], [0.01]), stats.norm(0.5, scale=[0.1, 0.2])])
def test_an_array_of_densities_is_refused(density):
    with pytest.raises(bf.InputError, match="each parameter as one number"):
        bf.Density(density)
