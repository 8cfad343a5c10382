import MarkdownIt from 'markdown-it';

const markdown = new MarkdownIt({ html: true, linkify: true });

/** What is live in a comment once it is rendered: its tags, its links, and whom or what it would notify. */
export function liveParts(text: string) {
  const html = markdown.render(text).replace(/^<!--.*?-->/, '');
  const words = html.replace(/<(code|a)\b[^]*?<\/\1>/g, ' ').replace(/<[^>]*>/g, ' ');
  return {
    tags: [...new Set([...html.matchAll(/<([^\s/>]+)/g)].map(([, tag]) => tag!))].sort(),
    links: [...html.matchAll(/<a href="([^"]*)"/g)].map(([, url]) => url!),
    mentions: words.match(/@\w+|#\d+/g) ?? [],
  };
}

/** The tags that our own layout uses. */
export const OWN_TAGS = ['a', 'code', 'details', 'h2', 'h3', 'h4', 'li', 'p', 'pre', 'strong', 'summary', 'ul'];
