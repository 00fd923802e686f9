/* The whole public interface of libtailrank. model.h has the conventions. */
#ifndef TAILRANK_TAILRANK_H
#define TAILRANK_TAILRANK_H

#include <tailrank/adaptive.h>
#include <tailrank/copula.h>
#include <tailrank/design.h>
#include <tailrank/distribution.h>
#include <tailrank/distribution_fit.h>
#include <tailrank/estimate.h>
#include <tailrank/field.h>
#include <tailrank/field_expansion.h>
#include <tailrank/gp.h>
#include <tailrank/importance.h>
#include <tailrank/joint.h>
#include <tailrank/learner.h>
#include <tailrank/lra.h>
#include <tailrank/machine.h>
#include <tailrank/marginal.h>
#include <tailrank/model.h>
#include <tailrank/monte_carlo.h>
#include <tailrank/pce.h>
#include <tailrank/random.h>
#include <tailrank/reliability.h>
#include <tailrank/reliability_methods.h>
#include <tailrank/statistics.h>
#include <tailrank/status.h>
#include <tailrank/surrogate.h>

#endif
