/** The daemon's metrics, through metrics2 and JMX, and its read-only HTTP endpoint. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.web;
