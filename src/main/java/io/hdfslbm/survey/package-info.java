/** Gathers what a round plans from, and publishes the load profile. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.survey;
