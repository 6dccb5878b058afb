/** Hadoop's Dispatcher and the NameNode, behind the interfaces of the move package. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.dispatch;
