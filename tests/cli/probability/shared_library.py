"""The distributions and copulas of libtailrank, through ctypes."""

import ctypes
from ctypes import byref, c_char_p, c_double, c_size_t, c_void_p

import pytest
from harness import BUILD, SANITIZED

if SANITIZED:
    pytest.skip("Python cannot load a sanitised library", allow_module_level=True)

lib = ctypes.CDLL(str(max(BUILD.glob("libtailrank.so.*"))))
for name in ("tr_error_message", "tr_distribution_family_name", "tr_copula_family_name"):
    getattr(lib, name).restype = c_char_p
for name in ("pdf", "cdf", "survival"):
    getattr(lib, f"tr_distribution_{name}").restype = c_double


def doubles(values):
    return (c_double * len(values))(*values)


def check(status):
    assert status == 0, lib.tr_error_message().decode()


def number_of(name, name_of=lib.tr_distribution_family_name):
    return next(number for number in range(100) if name_of(number) == name.encode())


def mapped(function, handle, *sizes, values):
    result = doubles(values)
    function(handle, *map(c_size_t, sizes), result, result)
    return list(result)


class Distribution:
    def __init__(self, family, parameters, sample_size=0, shift=0, truncate=None, maximum_of=None,
                 minimum_of=None):
        self.handle = c_void_p()
        if family in ("discrete", "table"):
            check(lib.tr_distribution_create_from_points(
                number_of(family), c_size_t(len(parameters[0])), *map(doubles, parameters),
                byref(self.handle)))
        else:
            check(lib.tr_distribution_create(number_of(family), doubles(parameters),
                                             byref(self.handle)))
        check(lib.tr_distribution_set_sample_size(self.handle, c_size_t(sample_size)))
        check(lib.tr_distribution_set_shift(self.handle, c_double(shift)))
        if truncate:
            check(lib.tr_distribution_set_truncation(self.handle, *map(c_double, truncate)))
        if maximum_of:
            check(lib.tr_distribution_set_maximum_of(self.handle, c_double(maximum_of)))
        if minimum_of:
            check(lib.tr_distribution_set_minimum_of(self.handle, c_double(minimum_of)))

    def __del__(self):
        lib.tr_distribution_free(self.handle)

    def physical(self, u):
        return mapped(lib.tr_distribution_to_physical, self.handle, 1, values=[u])[0]

    def standard(self, x):
        return mapped(lib.tr_distribution_to_standard, self.handle, 1, values=[x])[0]

    def pdf(self, x):
        return lib.tr_distribution_pdf(self.handle, c_double(x))

    def cdf(self, x):
        return lib.tr_distribution_cdf(self.handle, c_double(x))

    def survival(self, x):
        return lib.tr_distribution_survival(self.handle, c_double(x))


class Group:
    """Standard normal variables, joined by one copula."""

    def __init__(self, family, parameter, dof, size):
        normal, copula, self.handle = Distribution("normal", [0, 1]), c_void_p(), c_void_p()
        check(lib.tr_copula_create(number_of(family, lib.tr_copula_family_name),
                                   c_double(parameter), c_double(dof), c_size_t(size),
                                   (c_size_t * size)(*range(size)), byref(copula)))
        check(lib.tr_joint_compose(c_size_t(size), (c_void_p * size)(*[normal.handle] * size), None,
                                   c_size_t(1), byref(copula), byref(self.handle)))
        lib.tr_copula_free(copula)

    def __del__(self):
        lib.tr_joint_free(self.handle)

    def physical(self, u):
        return mapped(lib.tr_joint_to_physical, self.handle, len(u), 1, values=u)

    def standard(self, x):
        return mapped(lib.tr_joint_to_standard, self.handle, len(x), 1, values=x)
