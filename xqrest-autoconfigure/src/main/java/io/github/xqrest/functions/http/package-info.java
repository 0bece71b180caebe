/** Sending HTTP requests, under the resource policy and the limits. */
@NullMarked
package io.github.xqrest.functions.http;

import org.jspecify.annotations.NullMarked;
