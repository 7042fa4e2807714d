import type { Config } from 'tailwindcss';

/** Follows the system's setting, so no class needs a dark twin. */
const tone = (light: string, dark: string): string => `light-dark(${light}, ${dark})`;

// Each text colour has a contrast of 4.5 or more on canvas, surface, muted and its own tint.
export default {
  theme: {
    colors: {
      transparent: 'transparent',
      current: 'currentColor',
      canvas: tone('#f7f8fa', '#0e1014'),
      surface: tone('#ffffff', '#16191f'),
      muted: tone('#f0f2f5', '#20242c'),
      scrim: tone('#10131a66', '#000000a6'),
      line: { DEFAULT: tone('#e2e5ea', '#2a2f39'), strong: tone('#c3c9d3', '#454c5a') },
      ink: { DEFAULT: tone('#171b24', '#e8eaee'), soft: tone('#586172', '#9fa7b6') },
      accent: { DEFAULT: tone('#4f46e5', '#a0a6ff'), tint: tone('#eeeffe', '#23254a') },
      'on-accent': tone('#ffffff', '#12132b'),
      ok: { DEFAULT: tone('#13703c', '#5fd38f'), tint: tone('#e6f5ec', '#13291e') },
      warn: { DEFAULT: tone('#8a5200', '#f0bb5c'), tint: tone('#fdf3dd', '#302510') },
      danger: { DEFAULT: tone('#bb2323', '#ff9191'), tint: tone('#fdeded', '#361a1c') },
      info: { DEFAULT: tone('#0b62a6', '#7cc0f7'), tint: tone('#e8f2fb', '#142637') },
    },
    fontFamily: {
      sans: ['system-ui', '-apple-system', 'Segoe UI', 'Roboto', 'Inter', 'sans-serif'],
      mono: ['ui-monospace', 'SFMono-Regular', 'Menlo', 'Consolas', 'DejaVu Sans Mono', 'monospace'],
    },
  },
} satisfies Config;
