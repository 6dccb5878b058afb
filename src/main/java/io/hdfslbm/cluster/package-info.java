/** Immutable DataNodes, files and block groups, and the snapshot file that stores them. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.cluster;
