/**
 * The block placement policies. They run inside the NameNode, so they are Java 8, never wait or do
 * I/O while choosing, and fall back on stock HDFS's answer. docs/placement.md is their manual.
 */
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.policy;
