/**
 * Asks the NameNode for nodes, layout and health. Looking up a user's file logs no open and touches
 * no access time, so it never looks like demand.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.hdfs;
