/**
 * Our own files in HDFS: the lock, the pause switch, the cool-down marks, and the folder that holds
 * the rest. Reading one logs an open, which the demand model ignores.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.state;
