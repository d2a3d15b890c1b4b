export interface Preview {
  readonly title: string;
  /** Absolute, as is `image`. */
  readonly url: string;
  readonly image?: string;
}

const escapeHtml = (text: string) => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

/** The page with a session's title and its Open Graph tags. */
export function withPreview(page: string, { title, url, image }: Preview): string {
  const properties = {
    'og:type': 'website',
    'og:site_name': 'Shaderscope',
    'og:title': title,
    'og:description': 'Run this shader and step through it in your browser.',
    'og:url': url,
    ...(image && { 'og:image': image }),
  };
  const tags = [
    `<title>${escapeHtml(title)} · Shaderscope</title>`,
    ...Object.entries(properties).map(([name, value]) => `<meta property="${name}" content="${escapeHtml(value)}">`),
    `<meta name="twitter:card" content="${image ? 'summary_large_image' : 'summary'}">`,
  ];
  // A function, because a replacement string would give meaning to a `$` in the title.
  return page.replace(/<title>.*?<\/title>/s, '').replace('</head>', () => `${tags.join('\n')}\n</head>`);
}
