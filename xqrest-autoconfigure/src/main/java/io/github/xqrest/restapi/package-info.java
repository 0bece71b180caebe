/** The front end for MarkLogic's REST API: extensions, transforms, documents and search. */
@NullMarked
package io.github.xqrest.restapi;

import org.jspecify.annotations.NullMarked;
