/** Reading and writing users' files: encodings, versioned JSON, and text that is safe to show. */
@NullMarked
package io.hdfslbm.io;

import org.jspecify.annotations.NullMarked;
