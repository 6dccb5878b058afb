/**
 * What every stage shares: failures with exit codes, progress, and units.
 *
 * <p>Classes are public only so that the stages can call each other. They are not an API.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm;
