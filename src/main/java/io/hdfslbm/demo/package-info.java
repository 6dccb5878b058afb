/**
 * The whole job on an embedded cluster. The integration tests use the same cluster and verifier.
 * This package needs Hadoop's test jars, which only the launcher's {@code demo} puts on the
 * classpath.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.demo;
