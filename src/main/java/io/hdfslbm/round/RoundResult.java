package io.hdfslbm.round;

import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.plan.Proposal;
import java.util.Optional;

/**
 * One round: what was planned, and what became of it.
 *
 * @param profile where the load profile was published, unless that failed
 */
public record RoundResult(Proposal proposal, PlanResult outcomes, Optional<String> profile) {}
