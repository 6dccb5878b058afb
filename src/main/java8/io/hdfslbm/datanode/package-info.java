/**
 * The plugin that counts reads inside a DataNode. It is Java 8, only observes, and does nothing on
 * a reader's thread that could fail or wait. docs/plugin.md is its manual.
 */
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.datanode;
