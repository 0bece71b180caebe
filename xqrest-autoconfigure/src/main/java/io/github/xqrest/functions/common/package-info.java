/** The operations that several vendors name, each written once, and the interface by which a vendor supplies its libraries. */
@NullMarked
package io.github.xqrest.functions.common;

import org.jspecify.annotations.NullMarked;
