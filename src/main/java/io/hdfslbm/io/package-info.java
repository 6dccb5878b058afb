/** Reading and writing users' files: encodings, versioned JSON, and text that is safe to show. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.io;
