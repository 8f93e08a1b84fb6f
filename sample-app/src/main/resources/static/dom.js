export const byId = id => document.getElementById(id);

/** Strings become text nodes, so a path or a thread's name is never read as markup. */
export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

export const count = (number, noun) => `${number} ${noun}${number === 1 ? '' : 's'}`;
