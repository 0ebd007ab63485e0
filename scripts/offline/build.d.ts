declare const BUILD: { version: string; policy: string; files: Record<string, string> };
