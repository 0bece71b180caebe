/** The modules for the request, the session, the caller and the response. */
@NullMarked
package io.github.xqrest.functions.web;

import org.jspecify.annotations.NullMarked;
