/** Turns bytes into XQuery values and back: XML, JSON, CSV, HTML, text and multipart. */
@NullMarked
package io.github.xqrest.content;

import org.jspecify.annotations.NullMarked;
