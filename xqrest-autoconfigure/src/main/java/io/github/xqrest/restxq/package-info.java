/** The front end for annotated functions: RESTXQ, XQRS, RXQ and xqrest's own interceptors and roles. */
@NullMarked
package io.github.xqrest.restxq;

import org.jspecify.annotations.NullMarked;
