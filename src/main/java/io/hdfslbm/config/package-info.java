/** Every setting, declared once with its key, flag, default and meaning. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.config;
