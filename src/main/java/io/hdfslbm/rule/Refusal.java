package io.hdfslbm.rule;

/**
 * A rule's answer to an admin who asks why a block stays.
 *
 * @param cause such as the rule's name
 * @param reason a phrase
 * @param wayOut sentences on how to lift it
 */
public record Refusal(String cause, String reason, String wayOut) {}
