/**
 * The small summary of read load that each round publishes and the placement policy reads. The
 * NameNode loads this package, so it is Java 8.
 */
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.profile;
